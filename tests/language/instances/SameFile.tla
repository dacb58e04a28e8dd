---- MODULE SameFile ----
EXTENDS Follower
Use == Seven  \* value: 7
====

---- MODULE Follower ----
Seven == 7
====
