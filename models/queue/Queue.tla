-------------------------------- MODULE Queue --------------------------------
(* A first-in, first-out queue of integers. Dequeue gives Nil when it is     *)
(* empty, and Drain takes everything.                                        *)
EXTENDS Integers, Sequences

CONSTANT Nil
VARIABLE queue

Init == queue = <<>>

Enqueue(v) == queue' = Append(queue, v)
Dequeue(v) == IF queue = <<>> THEN v = Nil /\ UNCHANGED queue
              ELSE v = Head(queue) /\ queue' = Tail(queue)
Drain(items) == items = queue /\ queue' = <<>>

Next == \/ \E v \in Int : Enqueue(v)
        \/ \E v \in Int \cup {Nil} : Dequeue(v)
        \/ \E items \in Seq(Int) : Drain(items)

Spec == Init /\ [][Next]_queue
==============================================================================
