---- MODULE Randomization ----
\* The rest is in random.c.
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSets

TestRandomSetOfSubsets(draws, size, set) ==
    [trial \in 1..5 |-> Cardinality(RandomSetOfSubsets(draws, size, set))]
====
