/* Times and durations, as integer nanoseconds. Nothing here reads a clock. */
#pragma once

#include "base/error.h"
#include "base/text.h"

#include <stdint.h>

typedef int64_t nanos;

#define MILLISECOND ((nanos)1000000)
#define SECOND ((nanos)1000000000)
#define TIME_NONE INT64_MIN /* not given; earlier than every time */
#define TIME_NEVER INT64_MAX

/* Saturates, so that TIME_NONE and TIME_NEVER stay at their ends. */
static inline nanos nanos_add(nanos time, nanos duration) {
    nanos sum;
    if (time == TIME_NONE || time == TIME_NEVER)
        return time;
    if (__builtin_add_overflow(time, duration, &sum))
        return duration < 0 ? TIME_NONE : TIME_NEVER;
    return sum;
}

/* How long after `earlier` is `later`; saturates. */
static inline nanos nanos_between(nanos earlier, nanos later) {
    nanos difference;
    if (__builtin_sub_overflow(later, earlier, &difference))
        return later < earlier ? TIME_NONE : TIME_NEVER;
    return difference;
}

static inline nanos nanos_min(nanos a, nanos b) {
    return a < b ? a : b;
}

static inline nanos nanos_max(nanos a, nanos b) {
    return a > b ? a : b;
}

/* Reads "0", "250ms", "1.5s" and the like. The units are ns, us, ms, s, m, h and d. */
bool duration_parse(const char *string, size_t length, nanos *duration, struct error *error);
/* Writes three significant digits and a unit that duration_parse reads. */
void duration_print(struct text *out, nanos duration);
