---- MODULE Logic ----
EXTENDS Integers
Bad == 1 \div 0 = 0
Connectives == <<TRUE /\ FALSE, TRUE \/ FALSE, ~TRUE>>  \* value: <<FALSE, TRUE, FALSE>>
Implication == <<FALSE => FALSE, TRUE => FALSE, FALSE <=> FALSE>>  \* value: <<TRUE, FALSE, TRUE>>
StopsEarly == <<FALSE /\ Bad, TRUE \/ Bad, FALSE => Bad>>  \* value: <<FALSE, TRUE, TRUE>>
Bullets == /\ \/ FALSE
              \/ TRUE
           /\ TRUE  \* value: TRUE
Booleans == BOOLEAN  \* value: {FALSE, TRUE}
KindsDiffer == <<1 = "1", {} # <<>>, "a" \in {1}>>  \* value: <<FALSE, TRUE, FALSE>>
====
