---- MODULE ByName ----
EXTENDS Integers, Sequences
Or(default, ok, x) == IF ok THEN x ELSE default
Unused == \A s \in {<<>>} : Or(0, s # <<>>, Head(s)) = 0  \* value: TRUE
RECURSIVE Nth(_, _, _)
Nth(n, a, b) == IF n = 0 THEN a ELSE Nth(n - 1, b, a)
UnusedInRecursion == Nth(3, 1 \div 0, "b")  \* value: "b"
RECURSIVE Double(_, _)
Double(n, x) == IF n = 0 THEN x ELSE Double(n - 1, x + x)
EvaluatedOnce == Double(60, 1)  \* value: 1152921504606846976
Pair(a) == \E n \in {1} : a = n
NoCapture == \E n \in {2} : Pair(n)  \* value: FALSE
====
