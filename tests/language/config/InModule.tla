---- MODULE InModule ----
EXTENDS Naturals
\* cfg: CONSTANT Limit <- [Counter] Low
\* cfg: INIT Init NEXT Next
VARIABLE x
C == INSTANCE Counter WITH count <- x, Step <- 2
Low == 1
Init == C!Init
Next == C!Bump  \* steps: {}
====
