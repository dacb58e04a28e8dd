---- MODULE Inner ----
EXTENDS Naturals
Base == 10
---- MODULE Within ----
CONSTANT N
Sum == Base + N
====
W == INSTANCE Within WITH N <- 5
Total == W!Sum  \* value: 15
====
