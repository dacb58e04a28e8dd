---- MODULE OperatorConstant ----
EXTENDS Naturals
Up == INSTANCE Ordered WITH Before <- <
Down == INSTANCE Ordered WITH Before <- LAMBDA a, b : a > b
Before(a, b) == a % 3 < b % 3
Same == INSTANCE Ordered
Firsts == <<Up!First(2..4), Down!First(2..4), Same!First(2..4)>>  \* value: <<2, 4, 3>>
====
