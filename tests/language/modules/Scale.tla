---- MODULE Scale ----
EXTENDS Naturals
CONSTANT Factor
Times(n) == Factor * n
Apply(F(_), n) == F(Times(n))
====
