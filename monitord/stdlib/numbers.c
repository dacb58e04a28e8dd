/* Bitwise, and what Reals has for integers. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

#include <inttypes.h>

NATIVE(bit_and) {
    return value_int(value_as_int(args[0]) & value_as_int(args[1]));
}

NATIVE(bit_or) {
    return value_int(value_as_int(args[0]) | value_as_int(args[1]));
}

NATIVE(bit_xor) {
    return value_int(value_as_int(args[0]) ^ value_as_int(args[1]));
}

static int64_t natural(value v) {
    if (value_as_int(v) < 0)
        value_fail_kind("a natural number", v);
    return value_as_int(v);
}

/* Flips the bits up to the highest that is set. */
NATIVE(bit_not) {
    int64_t bits = natural(args[0]);
    return value_int(bits ? bits ^ (int64_t)(UINT64_MAX >> __builtin_clzll((uint64_t)bits)) : 0);
}

NATIVE(shift_right) {
    int64_t places = natural(args[1]);
    return value_int(value_as_int(args[0]) >> (places < 63 ? places : 63));
}

static const struct native bitwise_natives[] = {
    {"&", "00", .apply = bit_and},          {"|", "00", .apply = bit_or},
    {"^^", "00", .apply = bit_xor},         {"Not", "0", .apply = bit_not},
    {"shiftR", "00", .apply = shift_right},
};

const struct library_module bitwise_module = MODULE("Bitwise", bitwise_natives, NULL);

NATIVE(exact_quotient) {
    int64_t a = value_as_int(args[0]), b = value_as_int(args[1]);
    if (b == -1)
        return value_int(checked_sum(~a, 1));
    if (!b || a % b)
        value_fail(FAILURE_DOMAIN, "%" PRId64 " / %" PRId64 " is not an integer", a, b);
    return value_int(a / b);
}

static const struct native reals_natives[] = {
    {"/", "00", .apply = exact_quotient},
    {"Real", "", .apply = NULL},
    {"Infinity", "", .apply = NULL},
};

const struct library_module reals_module = MODULE("Reals", reals_natives, Reals_text);
