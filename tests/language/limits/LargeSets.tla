---- MODULE LargeSets ----
EXTENDS Naturals, FiniteSets
Infinite == \A n \in Nat : n >= 0  \* error: LargeSets.tla:3:13:
Huge == {S : S \in SUBSET (1..200)}  \* error: too large
Unreached == TRUE \/ Huge = {}  \* value: TRUE
Counted == Cardinality(1..1000000000)  \* value: 1000000000
====
