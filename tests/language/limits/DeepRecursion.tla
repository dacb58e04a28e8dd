---- MODULE DeepRecursion ----
EXTENDS Naturals
RECURSIVE Sum(_), Count(_, _)
Sum(n) == IF n = 0 THEN 0 ELSE n + Sum(n - 1)
Count(n, total) == IF n = 0 THEN total ELSE Count(n - 1, total + 1)
height[n \in Nat] == IF n = 0 THEN 0 ELSE 1 + height[n - 1]
Operator == Sum(50000)  \* value: 1250025000
Accumulator == Count(30000, 0)  \* value: 30000
Function == height[30000]  \* value: 30000
====
