---- MODULE NotAnOperator ----
Op(F(_)) == F(1)
Use == Op(3)  \* refused: an operator of 1 argument is expected here
====
