---- MODULE Enabled ----
EXTENDS Naturals
\* cfg: INIT Init NEXT Next INVARIANT OfArgument
VARIABLES x, y
Init == x = 1 /\ y = 2
Down == x > 0 /\ x' = x - 1
Plain == <<ENABLED Down, ENABLED (Down /\ x' = 1)>>  \* value: <<TRUE, FALSE>>
Changing == <<ENABLED <<x' = x>>_x, ENABLED <<x' = x>>_<<x, y>> >>  \* value: <<FALSE, TRUE>>
Can(A) == ENABLED A
OfArgument == Can(Down)  \* value: TRUE
Next == x' \in 0..1 /\ y' = (ENABLED Down)'  \* steps: {<<0, FALSE>>, <<1, TRUE>>}
Apart == x' = 9 /\ ENABLED Down /\ y' = x'  \* steps: {<<9, 9>>}
====
