-------------------------------- MODULE Paxos --------------------------------
(* One decree of Paxos. A message stays in its set once it is sent, and may  *)
(* be received at any time, again, or never: that is loss, duplication and   *)
(* reordering. A crash is no step, since a node must forget nothing of this. *)
EXTENDS Integers, FiniteSets

CONSTANTS Acceptors, QuorumSize, Ballots, Values

VARIABLES promised, lastVote,                   \* on each acceptor's disk
          prepares, promises, proposals, votes, \* the messages sent
          learned
vars == <<promised, lastVote, prepares, promises, proposals, votes, learned>>

Proposal(b, v) == [ballot |-> b, value |-> v]
NoVote == Proposal(0, 0)
IsQuorum(Q) == Cardinality(Q) >= QuorumSize

Init == /\ promised = [a \in Acceptors |-> 0]
        /\ lastVote = [a \in Acceptors |-> NoVote]
        /\ prepares = {} /\ promises = {} /\ proposals = {} /\ votes = {}
        /\ learned = {}

Prepare(b) ==
    /\ b \notin prepares
    /\ prepares' = prepares \cup {b}
    /\ UNCHANGED <<promised, lastVote, promises, proposals, votes, learned>>

Promise(a, b) ==
    /\ b \in prepares
    /\ b > promised[a]
    /\ promised' = [promised EXCEPT ![a] = b]
    /\ promises' = promises \cup {[from |-> a, ballot |-> b, vote |-> lastVote[a]]}
    /\ UNCHANGED <<lastVote, prepares, proposals, votes, learned>>

Propose(b, v, Q) ==
    LET heard == {m \in promises : m.ballot = b /\ m.from \in Q}
        latest == (CHOOSE m \in heard : \A n \in heard : n.vote.ballot <= m.vote.ballot).vote
    IN /\ IsQuorum(Q)
       /\ {m.from : m \in heard} = Q
       /\ \A p \in proposals : p.ballot # b
       /\ latest # NoVote => v = latest.value
       /\ proposals' = proposals \cup {Proposal(b, v)}
       /\ UNCHANGED <<promised, lastVote, prepares, promises, votes, learned>>

Vote(a, b, v) ==
    /\ Proposal(b, v) \in proposals
    /\ b >= promised[a]
    /\ promised' = [promised EXCEPT ![a] = b]
    /\ lastVote' = [lastVote EXCEPT ![a] = Proposal(b, v)]
    /\ votes' = votes \cup {<<a, Proposal(b, v)>>}
    /\ UNCHANGED <<prepares, promises, proposals, learned>>

Voters(p) == {a \in Acceptors : <<a, p>> \in votes}

Learn(b, v) ==
    /\ IsQuorum(Voters(Proposal(b, v)))
    /\ learned' = learned \cup {v}
    /\ UNCHANGED <<promised, lastVote, prepares, promises, proposals, votes>>

Next == \E b \in Ballots :
            \/ Prepare(b)
            \/ \E a \in Acceptors : Promise(a, b)
            \/ \E v \in Values : \/ \E Q \in SUBSET Acceptors : Propose(b, v, Q)
                                 \/ \E a \in Acceptors : Vote(a, b, v)
                                 \/ Learn(b, v)
Spec == Init /\ [][Next]_vars

Chosen == {p.value : p \in {q \in proposals : IsQuorum(Voters(q))}}
OneValueChosen == Cardinality(Chosen) <= 1
LearnedIsChosen == learned \subseteq Chosen

\* No algorithm can promise this, but a healthy cluster does it.
Decided == prepares # {} ~> learned # {}
==============================================================================
