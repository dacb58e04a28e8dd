---- MODULE Twice ----
EXTENDS Naturals
CONSTANT Base
By(k) == INSTANCE Scale WITH Factor <- Base * k
Same == INSTANCE Scale WITH Factor <- Base
====
