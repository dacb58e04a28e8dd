---- MODULE Records ----
EXTENDS Integers
Point == [y |-> 2, x |-> 1, altitude |-> 3]  \* value: [altitude |-> 3, x |-> 1, y |-> 2]
Fields == <<Point.x, Point["y"], Point.altitude>>  \* value: <<1, 2, 3>>
AsFunction == [a |-> 0] = [s \in {"a"} |-> 0]  \* value: TRUE
All == [b : {1}, a : {2, 3}]  \* value: {[a |-> 2, b |-> 1], [a |-> 3, b |-> 1]}
====
