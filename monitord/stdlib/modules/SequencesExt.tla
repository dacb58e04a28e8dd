---- MODULE SequencesExt ----
\* The rest is in sequences.c.
EXTENDS Naturals, Sequences, FiniteSets, Bags, TLC, Folds, Functions, FiniteSetsExt

\* Sets and sequences
ToSet(seq) == Range(seq)
ToBag(seq) == BagOfAll(LAMBDA index : seq[index], SetToBag(DOMAIN seq))
SetToSortSeq(set, Before(_, _)) == SortSeq(SetToSeq(set), Before)
SetToSeqs(set) ==
    LET listed == SetToSeq(set)
    IN {[index \in DOMAIN listed |-> moved[listed[index]]] : moved \in Permutations(set)}
SetToAllKPermutations(set) == UNION {SetToSeqs(subset) : subset \in SUBSET set}
TupleOf(set, length) == [1..length -> set]
BoundedSeq(set, longest) == UNION {TupleOf(set, length) : length \in 0..longest}
SeqOf(set, longest) == BoundedSeq(set, longest)

\* Ends
Cons(item, seq) == <<item>> \o seq
Snoc(item, seq) == Append(seq, item)
Last(seq) == seq[Len(seq)]
LOCAL Take(seq, count) == SubSeq(seq, 1, count)
LOCAL Drop(seq, count) == SubSeq(seq, count + 1, Len(seq))
Front(seq) == Take(seq, Len(seq) - 1)

\* Changes
InsertAt(seq, index, item) == Append(Take(seq, index - 1), item) \o Drop(seq, index - 1)
RemoveAt(seq, index) == Take(seq, index - 1) \o Drop(seq, index)
ReplaceAt(seq, index, item) == [seq EXCEPT ![index] = item]
ReplaceAll(seq, old, new) == [index \in DOMAIN seq |-> IF seq[index] # old THEN seq[index] ELSE new]
ReplaceSubSeqAt(index, new, old, seq) == Take(seq, index - 1) \o new \o Drop(seq, index - 1 + Len(old))
Remove(seq, unwanted) == SelectSeq(seq, LAMBDA item : item # unwanted)
RemoveFirstMatch(seq, Matches(_)) ==
    LET index == SelectInSeq(seq, Matches) IN IF index = 0 THEN seq ELSE RemoveAt(seq, index)
RemoveFirst(seq, unwanted) == RemoveFirstMatch(seq, LAMBDA item : item = unwanted)

\* Parts
IsStrictPrefix(part, seq) == Len(part) < Len(seq) /\ IsPrefix(part, seq)
IsSuffix(part, seq) == Len(part) <= Len(seq) /\ IsPrefix(part, Drop(seq, Len(seq) - Len(part)))
IsStrictSuffix(part, seq) == Len(part) < Len(seq) /\ IsSuffix(part, seq)
Prefixes(seq) == {Take(seq, count) : count \in 0..Len(seq)}
Suffixes(seq) == {Drop(seq, count) : count \in 0..Len(seq)}
CommonPrefixes(seqs) == IF seqs = {} THEN {} ELSE Prefixes(LongestCommonPrefix(seqs))
SubSeqs(seq) == UNION {Prefixes(suffix) : suffix \in Suffixes(seq)}
AllSubSeqs(seq) ==
    FoldLeft(LAMBDA parts, item : parts \cup {Append(part, item) : part \in parts}, {<<>>}, seq)

IsSorted(seq, Before(_, _)) ==
    \A later \in 2..Len(seq) : \A earlier \in 1..(later - 1) : Before(seq[earlier], seq[later])
SeqMod(number, length) == ((number - 1) % length) + 1

\* Folds
FoldSeq(op(_, _), base, seq) == FoldFunction(op, base, seq)
LOCAL Indexes(seq) == SetToSeq(1..Len(seq))
FoldLeftDomain(op(_, _), base, seq) == FoldLeft(op, base, Indexes(seq))
FoldRightDomain(op(_, _), seq, base) == FoldRight(op, Indexes(seq), base)
FlattenSeq(seqs) ==
    IF Len(seqs) = 0 THEN seqs
    ELSE FoldLeft(LAMBDA joined, seq : joined \o seq, Head(seqs), Tail(seqs))

Zip(left, right) == [index \in 1..Min({Len(left), Len(right)}) |-> <<left[index], right[index]>>]
Interleave(left, right) ==
    CASE Len(left) = Len(right) ->
        IF Len(left) = 0 THEN << <<>>, <<>> >>
        ELSE [at \in 1..(2 * Len(left)) |-> <<(IF at % 2 = 1 THEN left ELSE right)[(at + 1) \div 2]>>]
====
