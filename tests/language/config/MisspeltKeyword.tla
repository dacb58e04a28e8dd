---- MODULE MisspeltKeyword ----
\* cfg: INVARIANT Inv
\* cfg: PROPERTIS Inv
Inv == TRUE  \* refused: did you mean PROPERTIES?
====
