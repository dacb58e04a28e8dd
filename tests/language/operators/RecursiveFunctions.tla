---- MODULE RecursiveFunctions ----
EXTENDS Integers
fib[n \in Nat] == IF n < 2 THEN n ELSE fib[n - 1] + fib[n - 2]
OnNat == fib[80]  \* value: 23416728348467685
sums[n \in 1..4] == IF n = 1 THEN 1 ELSE n + sums[n - 1]  \* value: <<1, 3, 6, 10>>
choose[n, k \in 0..6] == IF k = 0 \/ k = n THEN 1 ELSE choose[n - 1, k - 1] + choose[n - 1, k]
TwoArguments == choose[6, 3]  \* value: 20
Total(s) == LET f[i \in 0..3] == IF i = 0 THEN 0 ELSE s[i] + f[i - 1] IN f[3]
Local == {Total(s) : s \in {<<1, 2, 3>>, <<5, 5, 5>>}}  \* value: {6, 15}
Step(f, n) == IF n = 1 THEN 1 ELSE 2 * f[n - 1]
passed[n \in 1..3] == Step(passed, n)  \* value: <<1, 2, 4>>
whole[n \in 1..3] == IF n - 1 \in DOMAIN whole THEN <<whole>>[1][n - 1] + 1 ELSE 7
  \* value: <<7, 8, 9>>
Outside == fib[-1]  \* error: applied to -1, which is outside its domain Nat
====
