------------------------------ MODULE KeyValue ------------------------------
(* One key of a store of strings. Each key is an instance of this model,    *)
(* and holds the empty string until it is written.                          *)
EXTENDS Sequences

VARIABLE value

Init == value = ""

Get(s) == value = s /\ UNCHANGED value
Put(s) == value' = s
Extend(s) == value' = value \o s
Delete == value' = ""

Next == \/ \E s \in STRING : Get(s) \/ Put(s) \/ Extend(s)
        \/ Delete

Spec == Init /\ [][Next]_value
=============================================================================
