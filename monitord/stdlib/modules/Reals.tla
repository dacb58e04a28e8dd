---- MODULE Reals ----
\* The rest is in numbers.c.
EXTENDS Integers
====
