---- MODULE VectorClocks ----
\* A clock is a function from nodes to counts, in which an absent node counts 0.
EXTENDS Naturals, Sequences, Functions
LOCAL INSTANCE TLC

LOCAL IsAheadSomewhere(clock, other) ==
    \E node \in DOMAIN clock : clock[node] > IF node \in DOMAIN other THEN other[node] ELSE 0

IsCausalOrder(log, ClockOf(_)) ==
    LET clocks == [at \in DOMAIN log |-> ClockOf(log[at])]
    IN \A later \in 2..Len(log) : \A earlier \in 1..(later - 1) :
           IsAheadSomewhere(clocks[later], clocks[earlier])

\* An entry that happened before another has the smaller sum of counts.
CausalOrder(log, ClockOf(_), NodeOf(_), NodesIn(_)) ==
    LET Weight(clock) == SumFunctionOnSet(clock, NodesIn(clock))
        weighed == [at \in DOMAIN log |-> <<Weight(ClockOf(log[at])), log[at]>>]
        sorted == SortSeq(weighed, LAMBDA a, b : a[1] < b[1])
    IN [at \in DOMAIN log |-> sorted[at][2]]
====
