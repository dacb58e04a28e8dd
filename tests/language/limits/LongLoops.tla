---- MODULE LongLoops ----
EXTENDS Naturals, Sequences
\* The runner allows 64 MB, and each of these makes more garbage than that.
\* cfg: INIT Init NEXT Next
VARIABLE x
Init == x = 0
Litter(n) == [i \in 1..200 |-> n]
All == \A n \in 1..30000 : Litter(n)[1] = Head(Litter(n))  \* value: TRUE
Filter == {n \in 1..30000 : Head(Litter(n)) = 7}  \* value: {7}
Map == {<<Head(Litter(n)) % 2>> : n \in 1..30000}  \* value: {<<0>>, <<1>>}
Next == x' \in 1..30000 /\ Head(Litter(x')) = 7  \* steps: {<<7>>}
====
