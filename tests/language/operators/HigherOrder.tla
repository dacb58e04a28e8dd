---- MODULE HigherOrder ----
EXTENDS Integers, Sequences
Twice(F(_), x) == F(F(x))
Inc(n) == n + 1
Named == Twice(Inc, 1)  \* value: 3
Lambda == {Twice(LAMBDA n : n * k, 1) : k \in {2, 3}}  \* value: {4, 9}
RECURSIVE Fold(_, _, _)
Reduce(F(_, _), s) == LET f[i \in DOMAIN s] == IF i = 1 THEN s[1] ELSE F(f[i - 1], s[i])
                      IN f[Len(s)]
Fold(a, b, c) == Reduce(+, <<a, b, c>>)
Symbol == Fold(1, 2, 3)  \* value: 6
Native == Reduce(Append, <<<<>>, 1, 2>>)  \* value: <<1, 2>>
Keep(s, P(_)) == SelectSeq(s, P)
PassedOn == {Keep(<<1, 2, 3>>, LAMBDA n : n # k) : k \in {2}}  \* value: {<<1, 3>>}
LocalPassed == \E k \in {1} : LET Big(n) == n > k IN Keep(<<1, 2>>, Big) = <<2>>  \* value: TRUE
OuterLet == \E k \in {1} : LET s == {<<k>>, <<k + 2>>}
                           IN SelectSeq(<<1, 2, 3>>, LAMBDA n : <<n>> \in s) = <<1, 3>>
  \* value: TRUE
====
