---- MODULE Combinatorics ----
EXTENDS Naturals
LOCAL INSTANCE FiniteSetsExt

factorial[number \in Nat] == ProductSet(1..number)

\* Each partial product is itself a binomial coefficient, so every division is exact.
choose(count, picks) ==
    IF picks > count THEN 0
    ELSE FoldSet(LAMBDA step, ways : (ways * (count - step + 1)) \div step, 1,
                 1..Min({picks, count - picks}))
====
