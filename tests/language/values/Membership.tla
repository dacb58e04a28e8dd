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
====
