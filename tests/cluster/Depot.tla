-------------------------------- MODULE Depot --------------------------------
(* Orders are placed, then shipped from stock. Ship forgets to look at the   *)
(* stock, so a legal step can break Covered.                                 *)
EXTENDS Integers

VARIABLES stock, waiting
vars == <<stock, waiting>>

Init == stock = 0 /\ waiting = {}
Stock(n) == stock' = stock + n /\ UNCHANGED waiting
Place(o) == o \notin waiting /\ waiting' = waiting \cup {o} /\ UNCHANGED stock
Ship(o) == o \in waiting /\ waiting' = waiting \ {o} /\ stock' = stock - 1

Next == \E n \in Nat : Stock(n) \/ Place(n) \/ Ship(n)
Spec == Init /\ [][Next]_vars

Covered == stock >= 0
Shipped == \A o \in Nat : o \in waiting ~> o \notin waiting
=============================================================================
