------------------------------ MODULE PingPong ------------------------------
(* Node A sends its counter until node B answers it. Both channels keep     *)
(* order and may lose messages.                                             *)
EXTENDS Integers, Sequences

VARIABLES ctr, work, requests, replies
vars == <<ctr, work, requests, replies>>
Idle == -1

Init == ctr = 0 /\ work = Idle /\ requests = <<>> /\ replies = <<>>

ASend == /\ requests' = Append(requests, ctr)
         /\ UNCHANGED <<ctr, work, replies>>

BRecv == /\ work = Idle
         /\ requests # <<>>
         /\ work' = Head(requests)
         /\ requests' = Tail(requests)
         /\ UNCHANGED <<ctr, replies>>

BSend(answer) == /\ work # Idle
                 /\ replies' = Append(replies, <<work, answer>>)
                 /\ work' = Idle
                 /\ UNCHANGED <<ctr, requests>>

ARecv == /\ replies # <<>>
         /\ LET next == Head(replies)[1] + 1
            IN ctr' = IF next > ctr THEN next ELSE ctr
         /\ replies' = Tail(replies)
         /\ UNCHANGED <<work, requests>>

ALoss == replies # <<>> /\ replies' = Tail(replies) /\ UNCHANGED <<ctr, work, requests>>
BLoss == requests # <<>> /\ requests' = Tail(requests) /\ UNCHANGED <<ctr, work, replies>>

Next == ASend \/ ARecv \/ BRecv \/ (\E answer \in Nat : BSend(answer)) \/ ALoss \/ BLoss
Spec == Init /\ [][Next]_vars

NeverAhead == work <= ctr

\* The reply that A will receive next. The program reports it beside its variables.
NextReply == IF replies = <<>> THEN <<>> ELSE Head(replies)

Answers == \E answer \in Nat : BSend(answer)

KeepsSending == []<><<ASend>>_vars
KeepsAnswering == []<><<Answers>>_vars
AllAnswered == \A i \in Nat : <><<work = i /\ Answers>>_vars

\* A channel is fair if it does not lose every message for ever.
RequestsArrive == <>[](requests = <<>>) \/ []<><<BRecv>>_vars
RepliesArrive == <>[](replies = <<>>) \/ []<><<ARecv>>_vars
=============================================================================
