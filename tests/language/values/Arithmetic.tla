---- MODULE Arithmetic ----
EXTENDS Integers
Precedence == 1 + 2 * 3 - 4  \* value: 3
Negative == -(2 - 5)  \* value: 3
DivisionRoundsDown == <<7 \div 2, (-7) \div 2, 7 \div (-2), (-8) \div 2>>  \* value: <<3, -4, -4, -4>>
ModuloIsNeverNegative == <<7 % 3, (-7) % 3>>  \* value: <<1, 2>>
Power == <<2^10, (-3)^3, 5^0, 1^9223372036854775807>>  \* value: <<1024, -27, 1, 1>>
Wide == 2^62 + (2^62 - 1)  \* value: 9223372036854775807
Least == (-2)^63  \* value: -9223372036854775808
WideOrder == <<2^62 > 2^62 - 1, -(2^62) - 1 < 0>>  \* value: <<TRUE, TRUE>>
Order == <<1 < 2, 2 <= 2, 1 > 2, 1 >= 2, 1 =< 0>>  \* value: <<TRUE, TRUE, FALSE, FALSE, FALSE>>
Bases == <<\b101, \o17, \hFF>>  \* value: <<5, 15, 255>>
====
