---- MODULE Assignment ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
Next == x' = y /\ y' = x' + 1  \* steps: {<<2, 3>>}
Member == x' \in {5, 6} /\ y' \in {x'}  \* steps: {<<5, 5>>, <<6, 6>>}
Subset == x' \subseteq {1} /\ y' = 0  \* steps: {<<{}, 0>>, <<{1}, 0>>}
ThenTests == x' \in 1..4 /\ x' \in Nat \ {1} /\ (x' = 2 \/ x' = 1) /\ y' = 0  \* steps: {<<2, 0>>}
LeavesOpen == x' = 0  \* steps: {<<0, "open">>}
TooEarly == y' = x' /\ x' = 1  \* step error: x' is read before it is given a value
Endless == x' \in Nat  \* step error: Assignment.tla:12:12:
====
