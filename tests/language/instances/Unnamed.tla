---- MODULE Unnamed ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLE count
Step == 4
INSTANCE Counter
Next == Bump  \* steps: {<<4>>}
====
