---- MODULE MissingModule ----
EXTENDS Sequence
\* refused: MissingModule.tla:2:9: cannot find module Sequence; did you mean Sequences?
====
