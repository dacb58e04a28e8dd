---- MODULE Relation ----
\* A relation is given as an operator, or as a function from pairs to booleans.
EXTENDS Naturals, FiniteSets
LOCAL INSTANCE GraphWalks

IsReflexiveUnder(Rel(_, _), set) == \A a \in set : Rel(a, a)
IsIrreflexiveUnder(Rel(_, _), set) == ~ \E a \in set : Rel(a, a)
IsSymmetricUnder(Rel(_, _), set) == \A a, b \in set : Rel(a, b) => Rel(b, a)
IsAsymmetricUnder(Rel(_, _), set) == ~ \E a, b \in set : Rel(a, b) /\ Rel(b, a)
IsAntiSymmetricUnder(Rel(_, _), set) == ~ \E a, b \in set : a # b /\ Rel(a, b) /\ Rel(b, a)
IsTransitiveUnder(Rel(_, _), set) ==
    \A a, b \in set : Rel(a, b) => \A c \in set : Rel(b, c) => Rel(a, c)

LOCAL RelatesAll(Rel(_, _), set) == \A a, b \in set : a = b \/ Rel(a, b) \/ Rel(b, a)
IsStrictlyPartiallyOrderedUnder(Rel(_, _), set) ==
    IsAsymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsPartiallyOrderedUnder(Rel(_, _), set) ==
    IsReflexiveUnder(Rel, set) /\ IsAntiSymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsStrictlyTotallyOrderedUnder(Rel(_, _), set) ==
    RelatesAll(Rel, set) /\ IsStrictlyPartiallyOrderedUnder(Rel, set)
IsTotallyOrderedUnder(Rel(_, _), set) == RelatesAll(Rel, set) /\ IsPartiallyOrderedUnder(Rel, set)

IsReflexive(rel, set) == IsReflexiveUnder(LAMBDA a, b : rel[a, b], set)
IsIrreflexive(rel, set) == IsIrreflexiveUnder(LAMBDA a, b : rel[a, b], set)
IsSymmetric(rel, set) == IsSymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsAsymmetric(rel, set) == IsAsymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsAntiSymmetric(rel, set) == IsAntiSymmetricUnder(LAMBDA a, b : rel[a, b], set)
IsTransitive(rel, set) == IsTransitiveUnder(LAMBDA a, b : rel[a, b], set)
IsStrictlyPartiallyOrdered(rel, set) == IsStrictlyPartiallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsPartiallyOrdered(rel, set) == IsPartiallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsStrictlyTotallyOrdered(rel, set) == IsStrictlyTotallyOrderedUnder(LAMBDA a, b : rel[a, b], set)
IsTotallyOrdered(rel, set) == IsTotallyOrderedUnder(LAMBDA a, b : rel[a, b], set)

LOCAL Steps(rel, set) == [a \in set |-> {b \in set : rel[a, b]}]

TransitiveClosure(rel, set) ==
    LET next == Steps(rel, set)
        beyond == [a \in set |-> Beyond(next, a)]
    IN [a, b \in set |-> b \in beyond[a]]
ReflexiveTransitiveClosure(rel, set) ==
    TransitiveClosure([a, b \in set |-> a = b \/ rel[a, b]], set)
IsConnected(rel, set) == AllLead(Steps(rel, set))
====
