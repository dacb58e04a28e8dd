---- MODULE OneKey ----
EXTENDS Integers
Drop(f, k) == [x \in DOMAIN f \ {k} |-> f[x]]
Put(f, k, v) == [x \in DOMAIN f \cup {k} |-> IF x = k THEN v ELSE f[x]]
Default(f, k, v) == [x \in DOMAIN f \cup {k} |-> IF x \in DOMAIN f THEN f[x] ELSE v]
R == [a |-> 1, b |-> 2]
Dropped == <<Drop(R, "a"), Drop(R, "z") = R, Drop(<<7, 8>>, 2)>>  \* value: <<[b |-> 2], TRUE, <<7>>>>
Replaced == <<Put(R, "a", 9), Put(<<7>>, 2, 8)>>  \* value: <<[a |-> 9, b |-> 2], <<7, 8>>>>
Defaults == <<Default(R, "a", 1 \div 0) = R, Default(R, "c", 3).c>>  \* value: <<TRUE, 3>>
OfLazy == Put([n \in Nat |-> n], -1, 5)[-1]  \* value: 5
OfAnother == \E f \in {R}, g \in {[b |-> 0]} : [x \in DOMAIN f \ {"a"} |-> g[x]] = g  \* value: TRUE
RECURSIVE Fill(_, _)
Fill(f, n) == IF n = 0 \/ f = R THEN f ELSE Fill(Put(f, 2 * n, n), n - 1)
\* Building each of these anew would take more memory than the runner allows.
Large == Fill(<<>>, 5000)[10]  \* value: 5
====
