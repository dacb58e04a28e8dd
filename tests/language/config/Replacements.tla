---- MODULE Replacements ----
EXTENDS Naturals, Sequences
\* cfg: CONSTANTS N <- Three  Op <- Plus  Size <- Three  Nat <- Few  Seq <- Short  None = None
CONSTANTS N, Op(_, _)
Size == 100
None == CHOOSE x : x \notin Nat
Uses == <<N, Op(1, 5), Size, None>>  \* value: <<3, 6, 3, None>>
BuiltIn == <<{2 * n : n \in Nat}, Seq({1})>>  \* value: <<{0, 4}, {<<1>>}>>
Three == 3
Plus(a, b) == a + b
Few == {0, 2}
Short(S) == {<<x>> : x \in S}
====
