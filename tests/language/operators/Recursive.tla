---- MODULE Recursive ----
EXTENDS Integers
RECURSIVE Sum(_)
Sum(S) == IF S = {} THEN 0 ELSE LET n == CHOOSE n \in S : TRUE IN n + Sum(S \ {n})
Plain == Sum(1..10)  \* value: 55
RECURSIVE Even(_), Odd(_)
Even(n) == n = 0 \/ Odd(n - 1)
Odd(n) == n # 0 /\ Even(n - 1)
Mutual == <<Even(10), Odd(10)>>  \* value: <<TRUE, FALSE>>
Times(k, m) == LET RECURSIVE Go(_)
                   Go(n) == IF n = 0 THEN 0 ELSE k + Go(n - 1)
               IN Go(m)
Local == {Times(k, 3) : k \in {1, 4}}  \* value: {3, 12}
Walk(a, b) == LET RECURSIVE Left(_), Right(_)
                  Left(n) == IF n = 0 THEN 0 ELSE a + Right(n - 1)
                  Right(n) == IF n = 0 THEN 0 ELSE b + Left(n - 1)
              IN Left(3)
LocalMutual == {Walk(k, 100) : k \in {1}}  \* value: {102}
RECURSIVE Grow(_)
Grow(n) == IF n = 0 THEN 1 ELSE LET rest == Grow(n - 1) IN rest + rest
LetIsEvaluatedOnce == Grow(60)  \* value: 1152921504606846976
====
