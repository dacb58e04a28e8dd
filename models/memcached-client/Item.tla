-------------------------------- MODULE Item --------------------------------
(* One key of a memcached server, as its clients see it. Each key is an     *)
(* instance of this model, and each request is one step.                    *)
EXTENDS Naturals

CONSTANTS Values, Nothing
VARIABLE value

Present == value # Nothing

Init == value = Nothing

Get == UNCHANGED value
Set(v) == value' = v
Delete == value' = Nothing
Add(v) == value' = IF Present THEN value ELSE v
Increment == value' = IF Present THEN value + 1 ELSE Nothing

Next == Get \/ Delete \/ Increment \/ \E v \in Values : Set(v) \/ Add(v)

Spec == Init /\ [][Next]_value

(* A server that is short of memory may also forget. *)
Evict == Present /\ value' = Nothing
EvictingSpec == Init /\ [][Next \/ Evict]_value

TypeOK == Present => value \in Nat
Small == Present => value < 5
=============================================================================
