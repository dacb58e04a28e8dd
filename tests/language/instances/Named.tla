---- MODULE Named ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES a, b
A == INSTANCE Counter WITH count <- a, Step <- 2
B == INSTANCE Counter WITH count <- b, Step <- a + 1
Init == A!Init /\ B!Init  \* initial: {<<0, 0>>}
Next == A!Bump /\ B!Bump  \* steps: {<<2, 1>>}
Ahead == <<A!Ahead(3), B!Ahead(3)>>  \* value: <<6, 3>>
====
