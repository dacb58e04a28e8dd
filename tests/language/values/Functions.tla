---- MODULE Functions ----
EXTENDS Integers
Squares == [n \in 1..3 |-> n * n]  \* value: <<1, 4, 9>>
Apply == Squares[3]  \* value: 9
Domain == DOMAIN [s \in {"a", "b"} |-> 0]  \* value: {"a", "b"}
TwoArguments == [a \in 1..3, b \in {5} |-> a - b][2, 5]  \* value: -3
TupleArgument == [<<a, b>> \in {<<1, 2>>} |-> a - b][1, 2]  \* value: -1
All == [{1, 2} -> {"x"}]  \* value: {<<"x", "x">>}
OnNat == LET Twice(f, n) == f[f[n]] IN Twice([n \in Nat |-> n + 2], 1)  \* value: 5
Changed == [[n \in Nat |-> n] EXCEPT ![3] = 0]
OnNatChanged == <<Changed[2], Changed[3]>>  \* value: <<2, 0>>
Inverse == [n \in 0..4 |-> 4 \div n]
DefinedWhereUsed == Inverse[2]  \* value: 2
====
