---- MODULE Refinement ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES a, b
Sum == INSTANCE Counter WITH count <- a + b, Step <- 1
Init == a = 1 /\ b = 2
Next == a' \in 0..2 /\ b' \in 2..3 /\ Sum!Bump  \* steps: {<<1, 3>>, <<2, 2>>}
====
