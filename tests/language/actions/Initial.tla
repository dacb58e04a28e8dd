---- MODULE Initial ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Is(v, e) == v = e
Heavy == {n \in 0..9 : n = 2 * x}
Init == /\ x \in 1..3 /\ x # 2
        /\ LET d == x + x IN d > 0 /\ (Is(y, d + 1) \/ y \in Heavy)
  \* initial: {<<1, 2>>, <<1, 3>>, <<3, 6>>, <<3, 7>>}
Next == UNCHANGED <<x, y>>
====
