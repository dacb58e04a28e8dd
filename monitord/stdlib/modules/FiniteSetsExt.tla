---- MODULE FiniteSetsExt ----
\* The rest is in sets.c.
EXTENDS Integers, FiniteSets, Folds, Functions

ReduceSet(op(_, _), set, base) == FoldSet(op, base, set)
MapThenSumSet(Term(_), set) == FoldSet(LAMBDA member, sum : sum + Term(member), 0, set)
SumSet(set) == MapThenSumSet(LAMBDA member : member, set)
ProductSet(set) == FoldSet(LAMBDA factor, product : product * factor, 1, set)
FlattenSet(sets) == UNION sets
SymDiff(a, b) == (a \cup b) \ (a \cap b)

Choices(sets) ==
    FoldSet(LAMBDA set, choices : {chosen \cup {member} : chosen \in choices, member \in set},
            {{}}, sets)

ChooseUnique(set, Fits(_)) ==
    LET fitting == {member \in set : Fits(member)}
    IN CHOOSE member \in fitting : fitting = {member}
====
