---- MODULE DyadicRationals ----
\* Fractions whose denominator is a power of two, in lowest terms.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

RECURSIVE Fraction(_, _)
LOCAL Fraction(above, below) ==
    IF above % 2 = 0 /\ below % 2 = 0 THEN Fraction(above \div 2, below \div 2)
    ELSE [num |-> above, den |-> below]

Zero == Fraction(0, 1)
One == Fraction(1, 1)
IsDyadicRational(fraction) == \E exponent \in 0..62 : fraction.den = 2 ^ exponent
Half(fraction) == Fraction(fraction.num, 2 * fraction.den)

Add(a, b) ==
    LET below == IF a.den > b.den THEN a.den ELSE b.den
    IN Fraction(a.num * (below \div a.den) + b.num * (below \div b.den), below)

PrettyPrint(fraction) ==
    ToString(fraction.num) \o IF fraction \in {Zero, One} THEN "" ELSE "/" \o ToString(fraction.den)
====
