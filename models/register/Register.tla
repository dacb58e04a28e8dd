------------------------------ MODULE Register ------------------------------
(* A compare-and-set register of integers. It holds Nil until it is written. *)
EXTENDS Integers

CONSTANT Nil
VARIABLE value

Values == Int \cup {Nil}

Init == value = Nil

Read(v) == value = v /\ UNCHANGED value
Write(v) == value' = v
Cas(old, new) == value = old /\ value' = new

Next == \/ \E v \in Values : Read(v) \/ Write(v)
        \/ \E old, new \in Values : Cas(old, new)

Spec == Init /\ [][Next]_value
=============================================================================
