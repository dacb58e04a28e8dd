---- MODULE Bags ----
\* The rest is in bags.c.
EXTENDS TLC
LOCAL INSTANCE Naturals

EmptyBag == <<>>
IsABag(bag) == \A member \in DOMAIN bag : bag[member] \in Nat /\ bag[member] # 0
BagToSet(bag) == DOMAIN bag
SetToBag(set) == [member \in set |-> 1]
BagIn(member, bag) == member \in DOMAIN bag
part \sqsubseteq whole == \A member \in DOMAIN part : part[member] <= CopiesIn(member, whole)
====
