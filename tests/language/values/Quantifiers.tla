---- MODULE Quantifiers ----
EXTENDS Integers
Empty == <<\A n \in {} : FALSE, \E n \in {} : TRUE>>  \* value: <<TRUE, FALSE>>
Several == \E a, b \in 1..3, c \in {6} : a * b = c  \* value: TRUE
Nested == \A a \in 1..3 : \E b \in 1..3 : b > a  \* value: FALSE
OverTuples == \A <<a, b>> \in {<<1, 2>>, <<3, 4>>} : b = a + 1  \* value: TRUE
OverProduct == \E <<a, b>> \in {1, 2} \X {"x"} : a = 2 /\ b = "x"  \* value: TRUE
StopsAtWitness == \E n \in {0, 1} : 1 \div (1 - n) = 1  \* value: TRUE
====
