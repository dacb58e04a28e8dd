------------------------------- MODULE Tanks -------------------------------
(* A little of everything that the search prunes by: keyed state, an        *)
(* invariant that ties two keys, blind writes, reads, a hidden coin, and an *)
(* environment that can break the invariant.                                *)
EXTENDS Naturals

VARIABLES level, coin
Tanks == 1..3

Init == level = [t \in Tanks |-> 0] /\ coin \in {0, 1}
Fill(t) == level[t] < 3 /\ level' = [level EXCEPT ![t] = @ + 1] /\ UNCHANGED coin
Empty(t) == level' = [level EXCEPT ![t] = 0] /\ UNCHANGED coin
Pour(a, b) == /\ a # b /\ level[a] > 0 /\ level[b] < 3
              /\ level' = [level EXCEPT ![a] = @ - 1, ![b] = @ + 1]
              /\ UNCHANGED coin
Gauge(t, n) == level[t] = n /\ UNCHANGED <<level, coin>>
Toss == coin' \in {0, 1} /\ UNCHANGED level
Call(side) == coin = side /\ UNCHANGED <<level, coin>>
Leak == level[3] > 0 /\ level' = [level EXCEPT ![3] = @ - 1] /\ UNCHANGED coin
Rain == level[2] < 2 /\ coin = 1 /\ level' = [level EXCEPT ![2] = @ + 1] /\ UNCHANGED coin

Next == \/ \E t \in Tanks : Fill(t) \/ Empty(t) \/ \E n \in 0..3 : Gauge(t, n)
        \/ \E a, b \in Tanks : Pour(a, b)
        \/ \E side \in {0, 1} : Call(side)
        \/ Toss \/ Leak \/ Rain
Spec == Init /\ [][Next]_<<level, coin>>

NotFull == \A t \in Tanks : level[t] < 3
Balanced == level[1] + level[2] < 4
=============================================================================
