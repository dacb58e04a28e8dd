---- MODULE Kinds ----
EXTENDS Integers
Add == 1 + "a"  \* error: expected an integer, but found a string
Condition == IF 3 THEN 1 ELSE 2  \* error: Kinds.tla:4:17: expected a boolean
Domain == \E n \in 3 : TRUE  \* error: expected a set
Apply == \E n \in {3} : n[1]  \* error: expected a function
Temporal == []TRUE  \* error: a temporal formula has no value
====
