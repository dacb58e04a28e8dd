---- MODULE Unchanged ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
vars == <<x, <<y>>>>
Next == UNCHANGED vars  \* steps: {<<1, 2>>}
AsTest == x' \in 0..2 /\ UNCHANGED <<y, x>>  \* steps: {<<1, 2>>}
OfExpression == x' \in 0..2 /\ UNCHANGED <<y, x % 2>>  \* steps: {<<1, 2>>}
Both(a, b) == <<a, b>>
OfCall == UNCHANGED Both(x, y)  \* steps: {<<1, 2>>}
Box == [x' = 7 /\ y' = 7]_vars  \* steps: {<<1, 2>>, <<7, 7>>}
Angle == <<x' \in 0..1 /\ y' = y>>_vars  \* steps: {<<0, 2>>}
====
