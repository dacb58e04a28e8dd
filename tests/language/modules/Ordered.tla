---- MODULE Ordered ----
CONSTANT Before(_, _)
First(S) == CHOOSE a \in S : \A b \in S \ {a} : Before(a, b)
====
