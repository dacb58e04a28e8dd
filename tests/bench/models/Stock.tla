-------------------------------- MODULE Stock --------------------------------
(* A map and a set that grow to any size, one entry a step, each under an    *)
(* invariant over all of its entries.                                        *)
EXTENDS Integers, TLC

VARIABLES amount, listed
vars == <<amount, listed>>

Init == amount = <<>> /\ listed = {}

Stock(item, n) == /\ item \notin DOMAIN amount
                  /\ amount' = (item :> n) @@ amount
                  /\ UNCHANGED listed
Restock(item, n) == /\ item \in DOMAIN amount
                    /\ amount' = [amount EXCEPT ![item] = @ + n]
                    /\ UNCHANGED listed
List(item) == listed' = listed \cup {item} /\ UNCHANGED amount
Unlist(item) == item \in listed /\ listed' = listed \ {item} /\ UNCHANGED amount

Next == \E item \in Nat : \/ \E n \in Int : Stock(item, n) \/ Restock(item, n)
                          \/ List(item) \/ Unlist(item)
Spec == Init /\ [][Next]_vars

NeverShort == \A item \in DOMAIN amount : amount[item] >= 0
OnlyEven == \A item \in listed : item % 2 = 0
=============================================================================
