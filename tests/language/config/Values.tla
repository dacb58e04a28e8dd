---- MODULE Values ----
EXTENDS Integers
\* cfg: CONSTANTS N = -3  Name = "a"  Nodes = {n1, n2}  Nil = Nil  Flags = {{TRUE}, {}}
\* cfg: CONSTANT undeclared = undeclared
CONSTANTS N, Name, Nodes, Nil, Flags
All == <<N, Name, Nodes, Nil, Flags>>  \* value: <<-3, "a", {n1, n2}, Nil, {{}, {TRUE}}>>
Distinct == <<Nil = "Nil", Nil \in Nodes, Nil \in Nat>>  \* value: <<FALSE, FALSE, FALSE>>
====
