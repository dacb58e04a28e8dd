---- MODULE WrongReplacement ----
\* cfg: CONSTANT N <- Op
CONSTANT N
Op(a) == a  \* refused: Op cannot replace N: they take different arguments
====
