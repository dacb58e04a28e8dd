---- MODULE GraphWalks ----
\* What Relation, Graphs and UndirectedGraphs have in common. In each, `next` is a function from
\* every node to the set of nodes that are one step on.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences

RECURSIVE Spread(_, _, _)
LOCAL Spread(next, frontier, seen) ==
    LET new == (UNION {next[node] : node \in frontier}) \ seen
    IN IF new = {} THEN seen ELSE Spread(next, new, seen \cup new)

\* The nodes that are one step or more on.
Beyond(next, node) == Spread(next, {node}, {})

Leads(next, from, to) == from \in DOMAIN next /\ (from = to \/ to \in Beyond(next, from))
AllLead(next) == \A node \in DOMAIN next : Beyond(next, node) \cup {node} = DOMAIN next

Walks(next) ==
    {walk \in Seq(DOMAIN next) :
        Len(walk) > 0 /\ \A at \in 2..Len(walk) : walk[at] \in next[walk[at - 1]]}

RECURSIVE Extended(_, _)
LOCAL Extended(next, walks) ==
    LET Fresh(walk) == next[walk[Len(walk)]] \ {walk[at] : at \in DOMAIN walk}
        longer == UNION {{Append(walk, node) : node \in Fresh(walk)} : walk \in walks}
    IN IF walks = {} THEN {} ELSE walks \cup Extended(next, longer)

\* Those that visit no node twice.
SimpleWalks(next) == Extended(next, {<<node>> : node \in DOMAIN next})
====
