---- MODULE MissingSubstitution ----
S == INSTANCE Scale
Use == S!Times(1)  \* refused: module Scale needs Factor
====
