---- MODULE Functions ----
\* The rest is in sets.c.
EXTENDS Integers, Folds
LOCAL INSTANCE FiniteSets

Restrict(f, keys) == [key \in keys |-> f[key]]
RestrictDomain(f, Keep(_)) == [key \in {k \in DOMAIN f : Keep(k)} |-> f[key]]
RestrictValues(f, Keep(_)) == RestrictDomain(f, LAMBDA key : Keep(f[key]))
IsRestriction(part, whole) == \A key \in DOMAIN part : key \in DOMAIN whole /\ whole[key] = part[key]
Pointwise(f, g, Combine(_, _)) == [key \in DOMAIN f |-> Combine(f[key], g[key])]

Inverse(f, keys, images) ==
    LET reached == Range(f)
    IN [image \in images |-> CHOOSE key \in keys : image \notin reached \/ f[key] = image]

Injection(from, to) == {f \in [from -> to] : IsInjective(f)}
Surjection(from, to) == {f \in [from -> to] : Range(f) = to}
Bijection(from, to) == {f \in Injection(from, to) : Range(f) = to}
ExistsInjection(from, to) == Cardinality(from) <= Cardinality(to)
ExistsSurjection(from, to) == IF to = {} THEN from = {} ELSE Cardinality(from) >= Cardinality(to)
ExistsBijection(from, to) == Cardinality(from) = Cardinality(to)

SumFunction(f) == FoldFunction(+, 0, f)
SumFunctionOnSet(f, keys) == FoldFunctionOnSet(+, 0, f, keys)
====
