---- MODULE Undefined ----
EXTENDS Integers
ByZero == 1 \div 0  \* error: division by zero
Modulo == 1 % (-2)  \* error: the divisor must be positive
Exponent == 2^(-1)  \* error: the exponent must not be negative
ZeroToZero == 0^0  \* error: 0 ^ 0 is undefined
====
