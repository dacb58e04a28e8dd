/* Decimal numerals, read exactly: nothing passes through floating point. */
#pragma once

#include "event/datum.h"

enum numeral_fit {
    NUMERAL_EXACT,
    NUMERAL_FRACTION, /* the result is cut toward zero */
    NUMERAL_TOO_WIDE,
    NUMERAL_MALFORMED,
};

/* Reads [+-]digits[.digits][e[+-]digits], times ten to the power `scale`. */
enum numeral_fit numeral_read(const char *spelling, size_t length, int scale, int64_t *integer);

/* An integer if the spelling is one that fits, and otherwise a numeral (see json_is_numeral). */
struct datum numeral_datum(struct arena *arena, const char *spelling, size_t length);
