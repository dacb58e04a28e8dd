#include "json/numeral.h"

enum { EXPONENT_CAP = 100000000, SAFE_DIGITS = 19 /* so many always fit 64 unsigned bits */ };

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static const char *skip_digits(const char *at, const char *end) {
    while (at < end && is_digit(*at))
        at++;
    return at;
}

static const char *skip_sign(const char *at, const char *end, bool *negative) {
    *negative = at < end && *at == '-';
    return at + (*negative || (at < end && *at == '+'));
}

static bool read_exponent(const char *at, const char *end, int64_t *exponent) {
    bool negative;
    *exponent = 0;
    if (at == end)
        return true;
    if (*at != 'e' && *at != 'E')
        return false;
    at = skip_sign(at + 1, end, &negative);
    if (at == end || skip_digits(at, end) != end)
        return false;
    for (; at < end && *exponent < EXPONENT_CAP; at++)
        *exponent = *exponent * 10 + (*at - '0');
    *exponent = negative ? -*exponent : *exponent;
    return true;
}

static bool push_digit(uint64_t *magnitude, unsigned digit) {
    return !__builtin_mul_overflow(*magnitude, 10, magnitude) &&
           !__builtin_add_overflow(*magnitude, digit, magnitude);
}

static bool apply_sign(uint64_t magnitude, bool negative, int64_t *integer) {
    *integer = (int64_t)(negative ? 0 - magnitude : magnitude);
    return magnitude <= (uint64_t)INT64_MAX + negative;
}

enum numeral_fit numeral_read(const char *spelling, size_t length, int scale, int64_t *integer) {
    bool negative;
    const char *end = spelling + length;
    const char *first = skip_sign(spelling, end, &negative);
    const char *point = skip_digits(first, end);
    const char *last = point < end && *point == '.' ? skip_digits(point + 1, end) : point;
    int64_t exponent;
    if (point == first || !read_exponent(last, end, &exponent))
        return NUMERAL_MALFORMED;

    int64_t whole_digits = (point - first) + exponent + scale;
    uint64_t magnitude = 0;
    bool fraction = false;
    for (const char *at = first; at < last; at++) {
        if (at == point)
            continue;
        if (whole_digits-- <= 0)
            fraction |= *at != '0';
        else if (!push_digit(&magnitude, *at - '0'))
            return NUMERAL_TOO_WIDE;
    }
    for (; whole_digits > 0 && magnitude; whole_digits--)
        if (!push_digit(&magnitude, 0))
            return NUMERAL_TOO_WIDE;
    if (!apply_sign(magnitude, negative, integer))
        return NUMERAL_TOO_WIDE;
    return fraction ? NUMERAL_FRACTION : NUMERAL_EXACT;
}

/* Nearly every number in a trace is a few bare digits. */
static bool read_bare_digits(const char *spelling, size_t length, int64_t *integer) {
    uint64_t magnitude = 0;
    if (length == 0 || length > SAFE_DIGITS)
        return false;
    for (size_t i = 0; i < length; i++) {
        uint64_t digit = (uint64_t)(unsigned char)spelling[i] - '0';
        if (digit > 9)
            return false;
        magnitude = magnitude * 10 + digit;
    }
    return apply_sign(magnitude, false, integer);
}

struct datum numeral_datum(struct arena *arena, const char *spelling, size_t length) {
    int64_t integer;
    if (read_bare_digits(spelling, length, &integer) ||
        numeral_read(spelling, length, 0, &integer) == NUMERAL_EXACT)
        return datum_int(integer);
    return (struct datum){
        .kind = DATUM_ANY, .count = length, .string = arena_strndup(arena, spelling, length)};
}
