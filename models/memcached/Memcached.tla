----------------------------- MODULE Memcached -----------------------------
(* A cache server. Each connection has a queue of commands and a queue of  *)
(* responses, and the server works on one of its commands at a time.       *)
(* Nothing here speaks of threads, locks or buckets.                       *)
EXTENDS Naturals, Sequences, TLC

CONSTANTS MaxConnections, Keys, Values, Nothing
VARIABLES commands, responses, phase, held, cache
vars == <<commands, responses, phase, held, cache>>

Connections == 1..MaxConnections
Commands == [op : {"get", "delete"}, key : Keys, value : {Nothing}]
              \cup [op : {"set"}, key : Keys, value : Values]
Responses == [status : {"END", "STORED", "DELETED", "NOT_FOUND"}, value : {Nothing}]
               \cup [status : {"VALUE"}, value : Values]

Lookup(k) == IF k \in DOMAIN cache THEN cache[k] ELSE Nothing

ResponseTo(command) ==
    LET found == command.key \in DOMAIN cache
        Plain(status) == [status |-> status, value |-> Nothing]
    IN CASE command.op = "set" -> Plain("STORED")
         [] command.op = "delete" -> Plain(IF found THEN "DELETED" ELSE "NOT_FOUND")
         [] command.op = "get" -> [status |-> IF found THEN "VALUE" ELSE "END",
                                   value |-> Lookup(command.key)]

CacheAfter(command) ==
    CASE command.op = "set" -> (command.key :> command.value) @@ cache
      [] command.op = "delete" -> [k \in DOMAIN cache \ {command.key} |-> cache[k]]
      [] command.op = "get" -> cache

Init == /\ commands = [c \in Connections |-> <<>>]
        /\ responses = [c \in Connections |-> <<>>]
        /\ phase = [c \in Connections |-> "idle"]
        /\ held = [c \in Connections |-> Nothing]
        /\ cache = <<>>

(* The environment's actions. *)

SendCommand(c, command) ==
    /\ commands' = [commands EXCEPT ![c] = Append(@, command)]
    /\ UNCHANGED <<responses, phase, held, cache>>

TakeResponse(c, response) ==
    /\ responses[c] # <<>>
    /\ response = Head(responses[c])
    /\ responses' = [responses EXCEPT ![c] = Tail(@)]
    /\ UNCHANGED <<commands, phase, held, cache>>

(* The server's actions. *)

Receive(c) ==
    /\ phase[c] = "idle"
    /\ commands[c] # <<>>
    /\ phase' = [phase EXCEPT ![c] = "has command"]
    /\ held' = [held EXCEPT ![c] = Head(commands[c])]
    /\ commands' = [commands EXCEPT ![c] = Tail(@)]
    /\ UNCHANGED <<responses, cache>>

Process(c) ==
    /\ phase[c] = "has command"
    /\ phase' = [phase EXCEPT ![c] = "has response"]
    /\ held' = [held EXCEPT ![c] = ResponseTo(held[c])]
    /\ cache' = CacheAfter(held[c])
    /\ UNCHANGED <<commands, responses>>

Respond(c) ==
    /\ phase[c] = "has response"
    /\ phase' = [phase EXCEPT ![c] = "idle"]
    /\ held' = [held EXCEPT ![c] = Nothing]
    /\ responses' = [responses EXCEPT ![c] = Append(@, held[c])]
    /\ UNCHANGED <<commands, cache>>

Next == \E c \in Connections :
          \/ \E command \in Commands : SendCommand(c, command)
          \/ \E response \in Responses : TakeResponse(c, response)
          \/ Receive(c) \/ Process(c) \/ Respond(c)

Spec == Init /\ [][Next]_vars

HeldFitsPhase == \A c \in Connections :
                   CASE phase[c] = "idle" -> held[c] = Nothing
                     [] phase[c] = "has command" -> held[c] \in Commands
                     [] phase[c] = "has response" -> held[c] \in Responses

Answered == \A c \in Connections :
              /\ commands[c] # <<>> ~> phase[c] = "has command"
              /\ phase[c] = "has command" ~> phase[c] = "idle"

(* What a bucket claims about each key that belongs in it. *)
Holds(k, v) == Lookup(k) = v

(* For the configurations. TLA+ cannot hash a string, so a real key comes with its hash. *)
HashedStrings == Nat \X STRING
Strings == STRING
ShortQueues == \A c \in Connections : Len(commands[c]) + Len(responses[c]) <= 1
=============================================================================
