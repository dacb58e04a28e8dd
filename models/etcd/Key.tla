--------------------------------- MODULE Key ---------------------------------
(* One key of etcd, as its clients should see it: each request takes effect  *)
(* at one moment, whichever member it went to.                               *)
EXTENDS Naturals

CONSTANTS Values, Absent
VARIABLE value

Init == value = Absent

Get(v) == value = v /\ UNCHANGED value
Put(v) == value' = v

\* A transaction that puts `new` if the value is `old`, and its two outcomes.
Swap(old, new) == value = old /\ value' = new
Refuse(old, new) == value # old /\ UNCHANGED value

Next == \/ \E v \in Values \cup {Absent} : Get(v)
        \/ \E v \in Values : Put(v)
        \/ \E old, new \in Values : Swap(old, new) \/ Refuse(old, new)
Spec == Init /\ [][Next]_value

NeverLost == [][value' # Absent]_value
==============================================================================
