---- MODULE Primes ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
Set(v, e) == v' = e
Give(target, e) == target = e
Next == Set(x, y) /\ Give(y', x)  \* steps: {<<2, 1>>}
Grows(e) == e' > e
ArgumentPrimed == x' \in 0..2 /\ y' = y /\ Grows(x + y)  \* steps: {<<2, 2>>}
Later == LET twice == 2 * x' IN x' \in {3, 4} /\ y' = twice + twice  \* steps: {<<3, 12>>, <<4, 16>>}
Below == {<<n>> : n \in 0..x}
CachedForEachState == x' \in 0..2 /\ y' = Below' \ Below
  \* steps: {<<0, {}>>, <<1, {}>>, <<2, {<<2>>}>>}
Do(A) == A /\ UNCHANGED y
ActionArgument == Do(x' = 7 \/ x' = 8)  \* steps: {<<7, 2>>, <<8, 2>>}
Some(A(_)) == \E n \in {5, 6} : A(n)
OperatorArgument == Some(LAMBDA n : Set(x, n) /\ Set(y, n))  \* steps: {<<5, 5>>, <<6, 6>>}
RECURSIVE Rises(_, _)
Rises(e, n) == IF n = 0 THEN e' > e ELSE Rises(e + 1, n - 1)
ThroughRecursion == x' \in 0..2 /\ y' = Rises(x, 3)
  \* steps: {<<0, FALSE>>, <<1, FALSE>>, <<2, TRUE>>}
After(F(_)) == LET RECURSIVE Go(_)
                   Go(n) == IF n = 0 THEN F(0)' ELSE Go(n - 1)
               IN Go(1)
Moved == After(LAMBDA k : x + k + 2)
PrimedOperator == x' = 5 /\ y' = Moved  \* steps: {<<5, 7>>}
====
