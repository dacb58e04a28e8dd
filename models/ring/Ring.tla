-------------------------------- MODULE Ring --------------------------------
(* A ring queue for one producer and one consumer, on C11 atomics. Each     *)
(* thread counts its accesses to the slots, and stores that count in an     *)
(* atomic that the other loads. The slots themselves are plain memory.      *)
EXTENDS Naturals, Sequences

CONSTANTS Size, Items, Orders
VARIABLES
    queue,   \* the items that were pushed and not yet popped
    slots,   \* each has an item, and the thread and number of its last access
    count,   \* how many accesses each thread has made
    writes,  \* each thread's stores, from the one that the other loaded last
    ordered, \* how many of the other's accesses happen before this thread's next step
    touched  \* the last of the other's accesses to a slot that this thread has used since
vars == <<queue, slots, count, writes, ordered, touched>>

Threads == {"producer", "consumer"}
Other(t) == IF t = "producer" THEN "consumer" ELSE "producer"
Loaded(t) == Head(writes[Other(t)]).count

Init == /\ queue = <<>>
        /\ slots = [i \in 0..Size - 1 |-> [item |-> 0, by |-> "consumer", number |-> 0]]
        /\ count = [t \in Threads |-> 0]
        /\ writes = [t \in Threads |-> <<[count |-> 0, order |-> "seq_cst"]>>]
        /\ ordered = [t \in Threads |-> 0]
        /\ touched = [t \in Threads |-> 0]

Store(t, n, order) ==
    /\ n = count[t]
    /\ n > writes[t][Len(writes[t])].count
    /\ writes' = [writes EXCEPT ![t] = Append(@, [count |-> n, order |-> order])]
    /\ UNCHANGED <<queue, slots, count, ordered, touched>>

(* A load may return an older write, but none older than it returned before. *)
(* If it is sequentially consistent, it misses no write that is so too.      *)
Load(t, n, order) ==
    LET all == writes[Other(t)] IN
    \E i \in 1..Len(all) :
        /\ n = all[i].count
        /\ order = "seq_cst" => \A later \in i + 1..Len(all) : all[later].order # "seq_cst"
        /\ writes' = [writes EXCEPT ![Other(t)] = SubSeq(all, i, Len(all))]
        /\ ordered' = IF order = "relaxed" \/ all[i].order = "relaxed"
                      THEN ordered ELSE [ordered EXCEPT ![t] = n]
        /\ UNCHANGED <<queue, slots, count, touched>>

Access(t, i, item) ==
    /\ i = count[t] % Size
    /\ count' = [count EXCEPT ![t] = @ + 1]
    /\ slots' = [slots EXCEPT ![i] = [item |-> item, by |-> t, number |-> count[t] + 1]]
    /\ touched' = IF slots[i].by = t THEN touched ELSE [touched EXCEPT ![t] = slots[i].number]
    /\ UNCHANGED <<writes, ordered>>

Push(i, item) ==
    /\ count["producer"] - Loaded("producer") < Size
    /\ Access("producer", i, item)
    /\ queue' = Append(queue, item)

Pop(i, item) ==
    /\ count["consumer"] < Loaded("consumer")
    /\ item = slots[i].item
    /\ Access("consumer", i, item)
    /\ queue' = Tail(queue)

Next == \/ \E i \in 0..Size - 1, item \in Items : Push(i, item) \/ Pop(i, item)
        \/ \E t \in Threads, n \in Nat :
             \/ \E order \in Orders \ {"acquire"} : Store(t, n, order)
             \/ \E order \in Orders \ {"release"} : Load(t, n, order)

Spec == Init /\ [][Next]_vars

(* Each access to a slot happens after the previous one. *)
NoDataRace == \A t \in Threads : touched[t] <= ordered[t]

FirstInFirstOut == queue # <<>> => slots[count["consumer"] % Size].item = Head(queue)

AllPopped == \A n \in Nat : n <= count["producer"] ~> n <= count["consumer"]

(* For the small configurations. *)
FewCounts == 0..5
FewPushes == count["producer"] \in FewCounts
=============================================================================
