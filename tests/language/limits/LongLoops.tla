---- MODULE LongLoops ----
EXTENDS Naturals, Sequences
\* The runner allows 32 MB, and each of these makes more garbage than that.
\* cfg: INIT Init NEXT Next
VARIABLE x
Init == x = 0
Litter(n) == LET row == [i \in 1..30 |-> n] IN <<n, [i \in 1..30 |-> Tail(row)]>>
All == \A n \in 1..5000 : Litter(n)[1] = Head(Litter(n))  \* value: TRUE
Filter == {n \in 1..5000 : Head(Litter(n)) = 7}  \* value: {7}
Map == {<<Head(Litter(n)) % 2>> : n \in 1..5000}  \* value: {<<0>>, <<1>>}
Next == x' \in 1..5000 /\ Head(Litter(x')) = 7  \* steps: {<<7>>}
====
