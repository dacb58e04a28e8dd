------------------------------- MODULE HashSet -------------------------------
(* A lock-free set with linear probing, one step for each atomic access. A   *)
(* key keeps the slot that it first took, where it is present or removed.    *)
(* Every call answers whether its key was a member.                          *)
EXTENDS Integers

CONSTANTS Threads, Keys, Size

VARIABLES slots, call,
          members \* the set that the slots stand for
vars == <<slots, call, members>>

Slots == 0..Size - 1
Slot(k, present) == [key |-> k, present |-> present]
Empty == Slot(0, FALSE)

\* `member` is the truth about the key when the answer was settled.
Call(op, k) == [op |-> op, key |-> k, passed |-> 0, answer |-> "none", member |-> FALSE]
Idle == Call("none", 0)

Init == slots = [i \in Slots |-> Empty] /\ call = [t \in Threads |-> Idle] /\ members = {}

Begin(t, op, k) == /\ call[t] = Idle
                   /\ call' = [call EXCEPT ![t] = Call(op, k)]
                   /\ UNCHANGED <<slots, members>>

Searching(t) == call[t] # Idle /\ call[t].answer = "none"
Position(t) == (call[t].key + call[t].passed) % Size
Fits(t, slot) == slot.key \in {0, call[t].key}
MustChange(t, slot) == call[t].op = IF slot.present THEN "remove" ELSE "insert"
Answer(slot) == IF slot.present THEN "present" ELSE "absent"
Settled(t, answer) == [call EXCEPT ![t].answer = answer, ![t].member = call[t].key \in members]

Load(t, i) ==
    /\ Searching(t)
    /\ i = Position(t)
    /\ IF Fits(t, slots[i])
       THEN IF MustChange(t, slots[i]) THEN UNCHANGED call
            ELSE call' = Settled(t, Answer(slots[i]))
       ELSE IF call[t].passed < Size - 1 THEN call' = [call EXCEPT ![t].passed = @ + 1]
       ELSE call' = Settled(t, IF call[t].op = "insert" THEN "full" ELSE "absent")
    /\ UNCHANGED <<slots, members>>

\* A compare-and-swap that succeeds. One that fails is a stutter.
Swap(t, i) ==
    /\ Searching(t)
    /\ i = Position(t)
    /\ Fits(t, slots[i])
    /\ MustChange(t, slots[i])
    /\ slots' = [slots EXCEPT ![i] = Slot(call[t].key, call[t].op = "insert")]
    /\ members' = IF call[t].op = "insert" THEN members \cup {call[t].key}
                  ELSE members \ {call[t].key}
    /\ call' = Settled(t, Answer(slots[i]))

Return(t, answer) == /\ call[t].answer = answer
                     /\ call' = [call EXCEPT ![t] = Idle]
                     /\ UNCHANGED <<slots, members>>

Next == \E t \in Threads :
            \/ \E op \in {"insert", "remove", "contains"}, k \in Keys : Begin(t, op, k)
            \/ \E i \in Slots : Load(t, i) \/ Swap(t, i)
            \/ \E answer \in {"present", "absent", "full"} : Return(t, answer)
Spec == Init /\ [][Next]_vars

Linearizable == \A t \in Threads : call[t].member <=> call[t].answer = "present"
NoKeyTwice == \A i, j \in Slots : slots[i].key = slots[j].key => i = j \/ slots[i] = Empty

Returns == \A t \in Threads : call[t] # Idle ~> call[t] = Idle
==============================================================================
