#include "base/nanos.h"

#include <string.h>

static const struct unit {
    const char *name;
    nanos size;
} units[] = {{"d", 86400 * SECOND}, {"h", 3600 * SECOND}, {"m", 60 * SECOND}, {"s", SECOND},
             {"ms", MILLISECOND},   {"us", 1000},         {"ns", 1}};

static const struct unit *find_unit(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strlen(units[i].name) == length && memcmp(units[i].name, name, length) == 0)
            return &units[i];
    return NULL;
}

static size_t skip_digits(const char *string, size_t at, size_t length) {
    while (at < length && string[at] >= '0' && string[at] <= '9')
        at++;
    return at;
}

bool duration_parse(const char *string, size_t length, nanos *duration, struct error *error) {
    *duration = 0;
    if (length == 1 && string[0] == '0')
        return true;
    size_t point = skip_digits(string, 0, length);
    size_t end =
        point < length && string[point] == '.' ? skip_digits(string, point + 1, length) : point;
    const struct unit *unit = find_unit(string + end, length - end);
    if (point == 0 || !unit)
        return error_fail(error,
                          "'%.*s' is not a duration: write a number and one of the units "
                          "ns, us, ms, s, m, h, d, as in 250ms",
                          (int)length, string);
    bool overflow = false;
    for (size_t at = 0; at < point; at++) {
        overflow |= __builtin_mul_overflow(*duration, 10, duration);
        overflow |= __builtin_add_overflow(*duration, (string[at] - '0') * unit->size, duration);
    }
    nanos place = unit->size;
    for (size_t at = point + 1; at < end; at++) {
        place /= 10;
        overflow |= __builtin_add_overflow(*duration, (string[at] - '0') * place, duration);
    }
    return !overflow || error_fail(error, "the duration '%.*s' is too long", (int)length, string);
}

void duration_print(struct text *out, nanos duration) {
    const struct unit *unit = units;
    /* Minutes and longer units start at two, so that a minute reads as 60s. */
    while (unit->size > 1 && duration < unit->size * (unit->size > SECOND ? 2 : 1))
        unit++;
    double amount = (double)duration / (double)unit->size;
    text_printf(out, amount < 100 ? "%.3g%s" : "%.0f%s", amount, unit->name);
}
