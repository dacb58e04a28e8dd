---- MODULE TLCExt ----
\* The rest is in tlc.c.
LOCAL INSTANCE TLC

TLCNoOp(expression) == expression
TLCCache(expression, key) == expression
TLCDefer(expression) == TRUE
PickSuccessor(condition) == TRUE

TLCGetAndSet(key, Combine(_, _), operand, default) ==
    CHOOSE old \in {TLCGetOrDefault(key, default)} : TLCSet(key, Combine(old, operand))
====
