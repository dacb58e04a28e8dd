---- MODULE Sets ----
EXTENDS Integers
Listed == {3, 1, 2, 1}  \* value: {1, 2, 3}
Algebra == <<{1, 2} \cup {5}, {1, 2} \cap {2, 3}, {1, 2} \ {2}>>  \* value: <<{1, 2, 5}, {2}, {1}>>
Subset == <<{1} \subseteq {1, 2}, {3} \subseteq {1, 2}>>  \* value: <<TRUE, FALSE>>
Subsets == SUBSET {1, 2}  \* value: {{}, {1}, {2}, {1, 2}}
Union == UNION {{1}, {3, 5}}  \* value: {1, 3, 5}
Filter == {n \in 1..9 : n % 4 = 0}  \* value: {4, 8}
FilterTuples == {<<a, b>> \in {1, 2} \X {1, 2} : a < b}  \* value: {<<1, 2>>}
Map == {n * n : n \in -2..2}  \* value: {0, 1, 4}
MapSeveral == {a + b : a \in {10, 20}, b \in {1, 3}}  \* value: {11, 13, 21, 23}
MapTuples == {a + b + c : <<a, b>> \in {<<1, 2>>}, c \in {4}}  \* value: {7}
Product == {1} \X {2} \X {3}  \* value: {<<1, 2, 3>>}
NestedProduct == ({1} \X {2}) \X {3}  \* value: {<<<<1, 2>>, 3>>}
Range == <<1..3 = {1, 2, 3}, 3..1 = {}>>  \* value: <<TRUE, TRUE>>
====
