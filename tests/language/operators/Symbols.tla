---- MODULE Symbols ----
EXTENDS Integers
a ++ b == a + 2 * b
a (+) b == <<a, b>>
a ^+ == a + 1
Infix == 1 ++ 2 ++ 3  \* value: 11
Synonym == 1 \oplus 2  \* value: <<1, 2>>
Postfix == 4^+  \* value: 5
Use(_ ** _) == 3 ** 4
Parameter == Use(++)  \* value: 11
====
