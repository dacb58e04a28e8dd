---- MODULE NoNext ----
\* cfg: SPECIFICATION Spec
VARIABLE x
Spec == x = 0 /\ <>(x = 1)  \* refused: Spec is not of the form Init /\ [][Next]_vars
====
