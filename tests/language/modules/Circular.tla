---- MODULE Circular ----
EXTENDS Circular
====
