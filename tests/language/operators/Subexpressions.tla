---- MODULE Subexpressions ----
EXTENDS Integers
Parts == /\ 1 = 1
         /\ second :: 2 = 3
         /\ \A n \in {4} : n > 3
Position == <<Parts!1, Parts!2!>>, Parts!2!<< >>  \* value: <<TRUE, 3, 2>>
Label == Parts!second  \* value: FALSE
Body == Parts!3!(3)  \* value: FALSE
Sum(a, b) == a + b * 2
WithArguments == Sum(1, 5)!2  \* value: 10
THEOREM Small == 1 < 2
Theorem == Small!: /\ Small  \* value: TRUE
====
