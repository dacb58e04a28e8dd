---- MODULE LazySets ----
EXTENDS Integers, Sequences
Numbers == <<0 \in Nat, -1 \in Nat, -1 \in Int, "a" \in STRING>>  \* value: <<TRUE, FALSE, TRUE, TRUE>>
Sequence == <<1, 2>> \in Seq(Nat)  \* value: TRUE
Function == [n \in 1..40 |-> n] \in [1..40 -> Nat]  \* value: TRUE
Subset == {1, 99} \in SUBSET (1..100)  \* value: TRUE
Record == [a |-> 1, b |-> <<"x">>] \in [a : Nat, b : Seq(STRING)]  \* value: TRUE
Product == <<1, -1>> \in Nat \X Nat  \* value: FALSE
Algebra == <<0 \in Nat \ {0}, "a" \in Nat \cup {"a"}>>  \* value: <<FALSE, TRUE>>
Above(k) == {n \in Nat : n > k}
Filter == {k \in 0..9 : <<5, 3>> \in Seq(Above(k)) /\ k # 1}  \* value: {0, 2}
====
