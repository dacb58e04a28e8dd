---- MODULE RepeatedField ----
Record == [a |-> 1, a |-> 2]  \* refused: the field a is given twice
====
