---- MODULE MissingConstant ----
\* cfg: INVARIANT Inv
CONSTANT N  \* refused: MissingConstant.tla:3:10: the constant N has no value in test.cfg
Inv == N = N
====
