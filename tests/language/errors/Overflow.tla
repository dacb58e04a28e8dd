---- MODULE Overflow ----
EXTENDS Integers
Max == 9223372036854775807
Add == Max + 1  \* error: Overflow.tla:4:8: integer overflow
Subtract == -Max - 2  \* error: integer overflow
Multiply == 4294967296 * 4294967296  \* error: integer overflow
Power == 2^63  \* error: integer overflow
Negate == -(-Max - 1)  \* error: integer overflow
Divide == (-Max - 1) \div (-1)  \* error: integer overflow
====
