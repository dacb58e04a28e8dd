-------------------------------- MODULE Roll --------------------------------
(* A roll call, in which anyone may answer again.                           *)
EXTENDS Naturals

VARIABLE present
Pupils == 1..40

Init == present = {}
Answer(p) == present' = present \cup {p}
Close == present = Pupils /\ present' = {}

Next == Close \/ \E p \in Pupils : Answer(p)
Spec == Init /\ [][Next]_present
=============================================================================
