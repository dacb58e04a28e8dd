---- MODULE UndirectedGraphs ----
\* A graph is a record of a set `node` and a set `edge`, each of whose members is a set of ends.
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE GraphWalks

LOCAL HasEdgesOfSizes(g, sizes) ==
    /\ DOMAIN g = {"node", "edge"}
    /\ \A ends \in g.edge : ends \subseteq g.node /\ Cardinality(ends) \in sizes

IsUndirectedGraph(g) == HasEdgesOfSizes(g, {1, 2})
IsLoopFreeUndirectedGraph(g) == HasEdgesOfSizes(g, {2})

LOCAL Pairs(nodes) == {{a, b} : a, b \in nodes}

UndirectedGraphs(nodes) == [node : {nodes}, edge : SUBSET Pairs(nodes)]
UndirectedSubgraph(g) ==
    UNION {[node : {nodes}, edge : SUBSET (g.edge \cap Pairs(nodes))] : nodes \in SUBSET g.node}

LOCAL Neighbours(g) == [a \in g.node |-> {b \in g.node : {a, b} \in g.edge}]

Path(g) == Walks(Neighbours(g))
SimplePath(g) == SimpleWalks(Neighbours(g))
AreConnectedIn(from, to, g) == Leads(Neighbours(g), from, to)
ConnectedComponents(g) ==
    LET next == Neighbours(g) IN {Beyond(next, node) \cup {node} : node \in g.node}
IsStronglyConnected(g) == Cardinality(ConnectedComponents(g)) = 1
====
