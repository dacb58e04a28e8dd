---- MODULE Proofs ----
EXTENDS Naturals, TLAPS, FiniteSetTheorems, NaturalsInduction
One == 1  \* value: 1
THEOREM Positive == ASSUME NEW n \in Nat PROVE n + One > 0
<1>1. n >= 0 OBVIOUS
<1> QED BY <1>1, SMT DEF One
====
