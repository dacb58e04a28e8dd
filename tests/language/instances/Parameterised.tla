---- MODULE Parameterised ----
EXTENDS Naturals
S(k) == INSTANCE Scale WITH Factor <- k + 1
Each == {S(k)!Times(10) : k \in {1, 2}}  \* value: {20, 30}
Twice == S(1)!Times(S(2)!Times(1))  \* value: 6
Passed == S(1)!Apply(S(4)!Times, 3)  \* value: 30
ByName(Factor) == INSTANCE Scale
Implicit == ByName(7)!Times(2)  \* value: 14
====
