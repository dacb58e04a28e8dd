---- MODULE Except ----
EXTENDS Integers
Grid == <<[n |-> 1], [n |-> 2]>>
Path == [Grid EXCEPT ![2].n = @ + 10]  \* value: <<[n |-> 1], [n |-> 12]>>
InOrder == [<<1>> EXCEPT ![1] = @ + 1, ![1] = @ * 5]  \* value: <<10>>
Inner == [Grid EXCEPT ![1] = [@ EXCEPT !.n = @ - 1]]  \* value: <<[n |-> 0], [n |-> 2]>>
TwoKeys == [[a, b \in {1} |-> 0] EXCEPT ![1, 1] = 7][1, 1]  \* value: 7
OutsideDomain == [<<1>> EXCEPT ![5] = @ + 1]  \* value: <<1>>
====
