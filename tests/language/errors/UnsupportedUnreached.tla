---- MODULE UnsupportedUnreached ----
EXTENDS Reals
Fine == 1 + 1  \* value: 2
Fraction == 1.5  \* error: only integers
Ratio == 1 / 2  \* error: real numbers
Any == CHOOSE x : x = x  \* error: an unbounded CHOOSE is not supported
All == \A x : x = x  \* error: an unbounded quantifier is not supported
Hiding == \EE x : TRUE  \* error: temporal quantifiers
====
