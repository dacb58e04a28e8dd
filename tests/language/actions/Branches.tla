---- MODULE Branches ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = 2
Next == (x' = 3 \/ x' = 4) /\ \E n \in {x', 0} : y' = n
  \* steps: {<<3, 0>>, <<3, 3>>, <<4, 0>>, <<4, 4>>}
If == x' \in 0..1 /\ IF x' = x THEN y' = 5 ELSE y' = 6  \* steps: {<<0, 6>>, <<1, 5>>}
Case == y' = y /\ CASE x = 0 -> x' = 8 [] OTHER -> x' = 9  \* steps: {<<9, 2>>}
Implies == (x = 1 => x' = 5) /\ (x = 0 => y' = 5)  \* steps: {<<5, "open">>}
All == y' = y /\ \A n \in {1, 2} : \E m \in {n, 2, 3} : x' = m  \* steps: {<<2, 2>>, <<3, 2>>}
AllAsTest == x' = 0 /\ y' = 0 /\ \A n \in 1..99 : x' = 0 \/ y' = 0  \* steps: {<<0, 0>>}
====
