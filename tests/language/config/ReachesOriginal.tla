---- MODULE ReachesOriginal ----
EXTENDS Counter
\* cfg: CONSTANTS Step = 1  Ahead <- Further
\* cfg: INIT Init NEXT Bump
Original == INSTANCE Counter
Further(n) == Original!Ahead(n) + 100
Use == Ahead(2)  \* value: 102
====
