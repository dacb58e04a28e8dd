---- MODULE ExtraSubstitution ----
S == INSTANCE Scale WITH Factor <- 1, Size <- 2  \* refused: has no constant or variable Size
====
