---- MODULE Split ----
EXTENDS Naturals
\* cfg: SPECIFICATION Spec
\* cfg: PROPERTIES Refines Each Eventually
\* parts: 2 fairness, 1 initial, 1 state, 2 action, 3 temporal
\* initial: {<<0>>}
VARIABLE x
C == INSTANCE Counter WITH count <- x, Step <- 1
Safe(low) == x \in low..1 /\ [][C!Bump]_x
Spec == Safe(0) /\ x # 1 /\ WF_x(C!Bump) /\ \A n \in {1} : SF_x(x' = n)
Refines == C!Spec
Each == \A n \in {11, 12} : [](x # n) /\ [][x' # n]_x /\ <>(x = n)
Eventually == x = 0 ~> x = 1
====
