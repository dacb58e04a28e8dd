---- MODULE UnsupportedReached ----
\* cfg: INVARIANT Inv
Any == CHOOSE x : x = x  \* refused: UnsupportedReached.tla:3:8: an unbounded CHOOSE
Inv == Any = Any
====
