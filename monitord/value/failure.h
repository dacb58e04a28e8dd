/* The one way out of an evaluation that cannot go on, and the limits that may force it. */
#pragma once

#include "base/error.h"
#include "value/object.h"

enum failure_kind {
    FAILURE_KIND,      /* an operand of the wrong kind */
    FAILURE_DOMAIN,    /* a function or operator applied where it is not defined */
    FAILURE_OVERFLOW,  /* beyond 64 bits */
    FAILURE_INFINITE,  /* a set had to be enumerated, and is not known to be finite */
    FAILURE_TOO_LARGE, /* a finite set had to be built or counted, and is too large */
    FAILURE_TOO_DEEP,  /* runaway recursion or nesting */
    FAILURE_MODEL,     /* any other fault of the model, such as a false Assert */
    /* These say nothing about the model. */
    FAILURE_TICKS,
    FAILURE_MEMORY,
    FAILURE_INTERRUPTED,
};

struct failure {
    enum failure_kind kind;
    struct error error;
};

static inline bool failure_is_limit(const struct failure *failure) {
    return failure->kind >= FAILURE_TICKS;
}

/* Runs `body`, and returns false if it failed. Calls nest. `decorate`, which may be NULL, is called
 * at the point of failure while the stack of `body` still stands, and must not fail itself. The
 * nursery is not rewound. A failure outside any value_try is a bug, and aborts. */
bool value_try(void (*body)(void *context), void (*decorate)(void *context, struct failure *),
               void *context);

/* This thread's latest failure. */
struct failure *value_failure(void);

_Noreturn void value_fail(enum failure_kind kind, const char *format, ...) PRINTF_LIKE(2, 3);
/* "expected <expected>, but found <kind>: <the value, abridged>" */
_Noreturn void value_fail_kind(const char *expected, value found);
/* Passes the latest failure on to the enclosing value_try. */
_Noreturn void value_fail_again(void);

/* Comparing, hashing and the like follow values no deeper than this. */
enum { VALUE_MAX_DEPTH = 1000 };

/* Limits are enforced only inside value_try. A zeroed struct sets none. */
struct value_limits {
    uint64_t ticks;                     /* the reading of value_ticks beyond which work fails */
    size_t bytes;                       /* likewise for value_bytes_held */
    bool (*interrupted)(void *context); /* polled every so many ticks */
    void *context;
};

/* These three are only for the inline functions below, which run several times a step. */
extern _Thread_local struct value_limits limits_in_force;
extern _Thread_local int64_t ticks_until_check;
extern _Thread_local uint64_t ticks_at_check; /* what value_ticks will read when none is left */
void value_check_limits(void);

/* Effort spent by this thread so far. A tick is about one item visited. */
static inline uint64_t value_ticks(void) {
    return ticks_at_check - (uint64_t)ticks_until_check;
}

/* Lets up to that many ticks pass before the next check. */
static inline void allow_ticks(int64_t ticks) {
    uint64_t now = value_ticks(), limit = limits_in_force.ticks;
    if (limit && now + (uint64_t)ticks > limit)
        ticks = limit > now ? (int64_t)(limit - now) : 0;
    ticks_until_check = ticks;
    ticks_at_check = now + (uint64_t)ticks;
}

/* Sets this thread's limits, and returns the earlier ones. */
static inline struct value_limits value_set_limits(struct value_limits limits) {
    struct value_limits earlier = limits_in_force;
    limits_in_force = limits;
    if (limits.ticks && ticks_at_check > limits.ticks)
        allow_ticks(ticks_until_check > 0 ? ticks_until_check : 0);
    return earlier;
}

static inline void value_spend(size_t ticks) {
    ticks_until_check -= (int64_t)ticks;
    if (ticks_until_check < 0)
        value_check_limits();
}
