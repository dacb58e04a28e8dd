---- MODULE Runaway ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLE x
RECURSIVE Up(_), Itself, Act(_)
Up(n) == Up(n + 1) + 1
Itself == {Itself}
Act(n) == x' = 0 /\ Act(n + 1)
f[n \in Nat] == f[n + 1]
Init == x = 0
Operator == Up(x)  \* error: the recursion is too deep
Constant == Itself  \* error: the recursion is too deep
Function == f[0]  \* error: the recursion is too deep
Next == Act(0)  \* step error: the recursion of this action goes deeper
Afterwards == x + 1  \* value: 1
====
