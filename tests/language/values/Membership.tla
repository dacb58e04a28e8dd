---- MODULE Membership ----
EXTENDS Integers
\* These sets depend on a bound name, so membership follows their text.
Check(P(_)) == {n \in 0..9 : P(n)}
For(k) == <<Check(LAMBDA n : n \in k..k + 2 /\ n # k + 1), Check(LAMBDA n : n \in {k, 2 * k}),
            Check(LAMBDA n : n \in {k} \cup {0}), Check(LAMBDA n : n \in (k..9) \cap {1, 8}),
            Check(LAMBDA n : n \notin (0..9) \ {k}), Check(LAMBDA n : n \in DOMAIN <<k>>),
            Check(LAMBDA n : n \in {m \in Nat : m = k + 1})>>
All == For(3)  \* value: <<{3, 5}, {3, 6}, {0, 3}, {8}, {3}, {1}, {4}>>
OtherKind == \E k \in {1} : "a" \in k..2  \* value: FALSE
\* Building any of these would take 2^21 tests for each k.
Small(k) == LET limit == k + 1 IN {S \in SUBSET (1..21) : \A n \in S : n < limit}
Has(S, x) == x \in S
ThroughCalls == {k \in 1..4 : Has(Small(k), {3})}  \* value: {3, 4}
Subset == {k \in 1..4 : {{1}, {2}} \subseteq Small(k)}  \* value: {2, 3, 4}
OfSubsets == {k \in 1..4 : {{4}} \in SUBSET Small(k) /\ k \notin SUBSET Small(k)}  \* value: {4}
Vast == <<{7}>> \in [{1} -> {S \in SUBSET (1..50) : 7 \in S}]  \* value: TRUE
====
