---- MODULE Nested ----
EXTENDS Naturals
T(b) == INSTANCE Twice WITH Base <- b
Both == T(2)!By(3)!Times(5)  \* value: 30
OuterOnly == T(2)!Same!Times(5)  \* value: 10
====
