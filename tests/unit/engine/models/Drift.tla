------------------------------- MODULE Drift -------------------------------
(* An environment that never runs out of steps, and a step that is dear.    *)
EXTENDS Naturals, FiniteSets

VARIABLES clock, mark

Init == clock = 0 /\ mark = 0
Tick == clock' = clock + 1 /\ UNCHANGED mark
Observe(n) == clock = n /\ UNCHANGED <<clock, mark>>
Stamp == mark' = clock /\ UNCHANGED clock
Ponder(n) == mark' = Cardinality({p \in (1..n) \X (1..n) : p[1] + clock = p[2]}) /\ UNCHANGED clock

Next == Tick \/ Stamp \/ \E n \in Nat : Observe(n) \/ Ponder(n)
Spec == Init /\ [][Next]_<<clock, mark>>
=============================================================================
