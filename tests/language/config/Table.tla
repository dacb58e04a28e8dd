---- MODULE Table ----
\* cfg: CONSTANTS Cost(1, a) = 5  Cost(2, a) = 7  A = a
CONSTANTS Cost(_, _), A
Known == <<Cost(1, A), Cost(2, A)>>  \* value: <<5, 7>>
Unknown == Cost(3, A)  \* error: no guard
====
