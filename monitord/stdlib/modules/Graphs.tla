---- MODULE Graphs ----
\* A graph is a record of a set `node` and a set `edge` of pairs.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation
LOCAL INSTANCE GraphWalks

LOCAL Graph(nodes, edges) == [node |-> nodes, edge |-> edges]
LOCAL Reversed(edges) == {Reverse(pair) : pair \in edges}

EmptyGraph == Graph({}, {})
Graphs(nodes) == [node : {nodes}, edge : SUBSET (nodes \X nodes)]
Transpose(g) == Graph(g.node, Reversed(g.edge))
GraphUnion(g, h) == Graph(g.node \cup h.node, g.edge \cup h.edge)

IsDirectedGraph(g) == DOMAIN g = {"node", "edge"} /\ g \in Graphs(g.node)
IsUndirectedGraph(g) == IsDirectedGraph(g) /\ g.edge = Reversed(g.edge)
DirectedSubgraph(g) ==
    UNION {[node : {nodes}, edge : SUBSET (g.edge \cap (nodes \X nodes))] : nodes \in SUBSET g.node}
UndirectedSubgraph(g) == {part \in DirectedSubgraph(g) : part = Transpose(part)}

Successors(g, from) == {to \in g.node : <<from, to>> \in g.edge}
Predecessors(g, to) == {from \in g.node : <<from, to>> \in g.edge}
AllSuccessors(g, nodes) == {to \in g.node : \E from \in nodes : <<from, to>> \in g.edge}
AllPredecessors(g, nodes) == {from \in g.node : \E to \in nodes : <<from, to>> \in g.edge}
OutDegree(g, node) == Cardinality(Successors(g, node))
InDegree(g, node) == Cardinality(Predecessors(g, node))
Roots(g) == g.node \ AllSuccessors(g, g.node)
Leaves(g) == g.node \ AllPredecessors(g, g.node)

LOCAL Forward(g) == [node \in g.node |-> Successors(g, node)]
LOCAL Backward(g) == [node \in g.node |-> Predecessors(g, node)]

Path(g) == Walks(Forward(g))
SimplePath(g) == SimpleWalks(Forward(g))
Descendants(g, node) == Beyond(Forward(g), node)
Ancestors(g, node) == Beyond(Backward(g), node)
AreConnectedIn(from, to, g) == Leads(Forward(g), from, to)
IsStronglyConnected(g) == AllLead(Forward(g))
ConnectionsIn(g) == ReflexiveTransitiveClosure([a, b \in g.node |-> <<a, b>> \in g.edge], g.node)
HasCycle(g) == LET next == Forward(g) IN \E node \in g.node : node \in Beyond(next, node)
IsDag(g) == IsDirectedGraph(g) /\ ~HasCycle(g)

\* Its edges point towards the root.
IsTreeWithRoot(g, root) ==
    /\ IsDirectedGraph(g)
    /\ root \in g.node
    /\ \A node \in g.node : OutDegree(g, node) = IF node = root THEN 0 ELSE 1
    /\ Ancestors(g, root) = g.node \ {root}

IsBipartiteWithPartitions(g, left, right) ==
    /\ left \cap right = {}
    /\ g.node \subseteq left \cup right
    /\ g.edge \subseteq (left \X right) \cup (right \X left)
====
