---- MODULE MisspeltInvariant ----
\* cfg: INVARIANT TypeOk
TypeOK == TRUE  \* refused: test.cfg:1:11: TypeOk is not defined; did you mean TypeOK?
====
