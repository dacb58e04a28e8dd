---- MODULE Local ----
EXTENDS Private
Secret == "mine"
a + b == "my own"
Both == <<Public, Secret, 1 + 1>>  \* value: <<7, "mine", "my own">>
====
