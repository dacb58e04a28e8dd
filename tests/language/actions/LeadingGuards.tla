---- MODULE LeadingGuards ----
EXTENDS Naturals, Sequences
\* cfg: INIT Init NEXT Next
VARIABLES x, y
Init == x = 1 /\ y = <<>>
Send(p, range) == range[1] <= range[2] /\ x = p /\ range[1] = 5 /\ range[2] = 6 /\ x' = range
Next == \E p \in 0..2 : \E a, b \in 1..100000 : Send(p, <<a, b>>) /\ y' = p
  \* steps: {<<<<5, 6>>, 1>>}
OverNat == \E n \in Nat : x = 0 /\ x' = n  \* steps: {}
AsFormula == \E n \in Nat : x = 0 /\ n > x  \* value: FALSE
NeverReached == \E n \in 1..9 : \E m \in {} : Head(y) = 1 /\ m = n  \* value: FALSE
Reached == \E n \in 1..9 : Head(y) = 1 /\ n = 1  \* error: Head is applied to the empty sequence
EarlierFailure == \E n \in 1..9 : y[n] = 1 /\ x = 0  \* error: outside the domain
Gives(A) == \E n \in 1..3 : A /\ y' = n
NotAGuard == Gives(x' = 0)  \* steps: {<<0, 1>>, <<0, 2>>, <<0, 3>>}
====
