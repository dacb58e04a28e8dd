---- MODULE Chain ----
EXTENDS Integers
At(s, i) == s[i]
RECURSIVE Sum(_, _)
Sum(s, i) == At(s, i) + Sum(s, i + 1)
Total == Sum(<<1, 2, 3>>, 1)
  \* error: Chain.tla:3:13:
  \* error: At(s, i) == s[i]
  \* error: in At, used at
  \* error: Chain.tla:5:25 (3 times)
  \* error: in Total
====
