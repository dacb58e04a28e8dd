---- MODULE BagsExt ----
\* The rest is in bags.c.
LOCAL INSTANCE Integers
LOCAL INSTANCE Folds

SumBag(bag) == FoldBag(+, 0, bag)
ProductBag(bag) == FoldBag(LAMBDA product, factor : product * factor, 1, bag)

MapThenFoldBag(op(_, _), base, map(_), pick(_), bag) ==
    LET AddCopies(member, so_far) ==
            FoldBag(LAMBDA sum, copy : op(map(copy), sum), so_far, [m \in {member} |-> bag[m]])
    IN MapThenFoldSet(AddCopies, base, LAMBDA member : member, pick, DOMAIN bag)
====
