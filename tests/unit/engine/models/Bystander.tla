----------------------------- MODULE Bystander -----------------------------
(* Count touches only `count`, yet may be taken only while the flag is down. *)
EXTENDS Naturals

VARIABLES flag, count

Init == flag = 0 /\ count = 0
Raise == flag' = 1 /\ UNCHANGED count
Lower == flag' = 0 /\ UNCHANGED count
Count == count' = count + 1 /\ UNCHANGED flag
Reset == count' = 0 /\ UNCHANGED flag

Next == Raise \/ Lower \/ Count \/ Reset
Spec == Init /\ [][Next]_<<flag, count>>

QuietWhileRaised == [][flag = 0 \/ flag' # flag]_<<flag, count>>
=============================================================================
