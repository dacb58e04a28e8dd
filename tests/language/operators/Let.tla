---- MODULE Let ----
EXTENDS Integers
Chain == LET a == 2  b == a * a IN b + a  \* value: 6
SeesBound == {LET d == 2 * n IN d + d : n \in {1, 5}}  \* value: {4, 20}
Operator == {LET Add(m) == m + n IN Add(Add(0)) : n \in {1, 5}}  \* value: {2, 10}
Unused == \A n \in {0} : LET bad == 1 \div n IN n = 0 \/ bad > bad  \* value: TRUE
FirstUsedInLoop == \A n \in {3} : LET s == <<n, {n}>> IN \A k \in 1..5 : <<k>> # s /\ s[2] = {3}
  \* value: TRUE
====
