---- MODULE LocalIsHidden ----
P == INSTANCE Private
Peek == P!Secret  \* refused: Secret is not defined
====
