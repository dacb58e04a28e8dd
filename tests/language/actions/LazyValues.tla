---- MODULE LazyValues ----
EXTENDS Naturals, Sequences
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
Above == {n \in Nat : n > x}
Next == x' \in 2..3 /\ y' = <<<<3>> \in Seq(Above), <<3>> \in Seq(Above')>>
  \* steps: {<<2, <<TRUE, TRUE>>>>, <<3, <<TRUE, FALSE>>>>}
====
