---- MODULE UnknownName ----
EXTENDS Naturals
Counter == 1
Next == Countr + 1  \* refused: UnknownName.tla:4:9: Countr is not defined; did you mean Counter?
====
