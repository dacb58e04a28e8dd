---- MODULE MissingExtends ----
Length == Len(<<>>)  \* refused: Len is not defined; it needs EXTENDS Sequences
====
