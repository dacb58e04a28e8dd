---- MODULE ActionAsInvariant ----
\* cfg: INVARIANT Moves
VARIABLE x
Moves == x' # x  \* refused: Moves is an action, but a state formula is expected here
====
