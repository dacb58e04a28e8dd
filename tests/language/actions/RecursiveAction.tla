---- MODULE RecursiveAction ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
RECURSIVE Pick(_, _)
Pick(v, n) == n > 0 /\ (v' = n \/ Pick(v, n - 1))
Next == Pick(x, 2) /\ Pick(y, x')  \* steps: {<<1, 1>>, <<2, 1>>, <<2, 2>>}
Deep == Pick(x, 500) /\ x' = 1 /\ y' = y  \* steps: {<<1, 2>>}
====
