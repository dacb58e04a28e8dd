---- MODULE Counter ----
EXTENDS Naturals
CONSTANT Step
VARIABLE count
LOCAL Hidden == 1
Init == count = 0
Limit == 10
Bump == count' = count + Step /\ count' <= Limit
Ahead(n) == count + n * Step * Hidden
Spec == Init /\ [][Bump]_count /\ WF_count(Bump)
====
