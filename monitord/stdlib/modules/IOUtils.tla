---- MODULE IOUtils ----
\* The rest is in outside.c.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

zeroPadN(number, width) ==
    LET RECURSIVE Pad(_)
        Pad(digits) == IF Len(digits) >= width THEN digits ELSE Pad("0" \o digits)
    IN Pad(ToString(number))
====
