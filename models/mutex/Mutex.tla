-------------------------------- MODULE Mutex --------------------------------
(* A lock that is held or free. Anyone may release it.                       *)
VARIABLE held

Init == held = FALSE

Acquire == ~held /\ held' = TRUE
Release == held /\ held' = FALSE

Next == Acquire \/ Release

Spec == Init /\ [][Next]_held
==============================================================================
