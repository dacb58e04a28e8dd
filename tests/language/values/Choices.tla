---- MODULE Choices ----
EXTENDS Integers
If == IF 1 < 2 THEN "yes" ELSE 1 \div 0  \* value: "yes"
FirstArm == CASE 1 > 2 -> "a" [] 2 > 1 -> "b" [] TRUE -> "c"  \* value: "b"
Other == CASE FALSE -> 1 [] OTHER -> 2  \* value: 2
NoArm == CASE FALSE -> 1  \* error: no guard of this CASE is true
Least == CHOOSE n \in {7, 3, 5} : n > 3  \* value: 5
Pair == CHOOSE <<a, b>> \in (1..3) \X (1..3) : a > b  \* value: <<2, 1>>
None == CHOOSE n \in 1..3 : n > 3  \* error: CHOOSE finds no member
====
