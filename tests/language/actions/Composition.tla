---- MODULE Composition ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
Add == x' \in {x + 1, x + 2} /\ UNCHANGED y
Swap == x' = y /\ y' = x
Next == Add \cdot Swap  \* steps: {<<2, 2>>, <<2, 3>>}
Three == (Swap \cdot Add) \cdot Swap /\ y' = x + 3  \* steps: {<<1, 4>>}
AsFormula == x' \in 1..6 /\ y' = y /\ ~(Add \cdot Add)  \* steps: {<<1, 2>>, <<2, 2>>, <<6, 2>>}
====
