---- MODULE InLet ----
EXTENDS Naturals
Each == {LET S == INSTANCE Scale WITH Factor <- k IN S!Times(2) + S!Factor : k \in {1, 5}}
  \* value: {3, 15}
====
