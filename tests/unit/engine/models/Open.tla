-------------------------------- MODULE Open --------------------------------
(* A counter that may start anywhere.                                       *)
EXTENDS Naturals

VARIABLE n

Init == n \in Nat
Up == n' = n + 1

Spec == Init /\ [][Up]_n
=============================================================================
