--------------------------------- MODULE Set ---------------------------------
(* A set of integers, which Read gives whole.                                *)
EXTENDS Integers

VARIABLE members

Init == members = {}

Add(v) == members' = members \cup {v}
Remove(v) == members' = members \ {v}
Read(s) == members = s /\ UNCHANGED members

Next == \/ \E v \in Int : Add(v) \/ Remove(v)
        \/ \E s \in SUBSET Int : Read(s)

Spec == Init /\ [][Next]_members
==============================================================================
