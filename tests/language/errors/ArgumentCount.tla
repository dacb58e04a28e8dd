---- MODULE ArgumentCount ----
Op(a) == a
Use == Op(1, 2)  \* refused: Op takes 1 argument, not 2
====
