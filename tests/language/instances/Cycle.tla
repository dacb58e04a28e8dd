---- MODULE Cycle ----
EXTENDS Circular
\* refused: module Circular depends on itself
====
