---- MODULE UsedTooEarly ----
Loop == Loop  \* refused: Loop is not defined
====
