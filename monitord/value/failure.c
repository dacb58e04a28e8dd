#include "value/internal.h"
#include "value/print.h"

#include <assert.h>
#include <setjmp.h>
#include <stdio.h>

/* Between two polls of `interrupted`. */
enum { TICKS_PER_CHECK = 1 << 14 };

struct trap {
    jmp_buf exit;
    void (*decorate)(void *context, struct failure *);
    void *context;
};

static _Thread_local struct trap *innermost;
static _Thread_local struct failure latest;
_Thread_local struct value_limits limits_in_force;
_Thread_local uint64_t ticks_at_check;
_Thread_local int64_t ticks_until_check;
_Thread_local unsigned value_depth;

bool value_try(void (*body)(void *context), void (*decorate)(void *context, struct failure *),
               void *context) {
    struct trap trap, *const outer = innermost;
    const unsigned depth = value_depth;
    trap.decorate = decorate;
    trap.context = context;
    innermost = &trap;
    if (setjmp(trap.exit)) {
        innermost = outer;
        value_depth = depth;
        return false;
    }
    body(context);
    innermost = outer;
    return true;
}

struct failure *value_failure(void) {
    return &latest;
}

void value_fail_again(void) {
    struct trap *trap = innermost;
    assert(trap && "a value failed outside value_try");
    if (!trap)
        abort();
    innermost = NULL; /* lifts the limits from `decorate` */
    if (trap->decorate)
        trap->decorate(trap->context, &latest);
    longjmp(trap->exit, 1);
}

void value_fail(enum failure_kind kind, const char *format, ...) {
    struct error error; /* an argument may be the latest message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    latest.kind = kind;
    memcpy(latest.error.message, error.message, strlen(error.message) + 1);
    value_fail_again();
}

void value_fail_kind(const char *expected, value found) {
    if (!found)
        value_fail(FAILURE_KIND, "expected %s, but found no value", expected);
    value_fail(FAILURE_KIND, "expected %s, but found %s: %s", expected, value_kind_name(found),
               value_brief(found));
}

void fail_too_deep(void) {
    value_fail(FAILURE_TOO_DEEP, "a value is nested too deeply (the limit is %d levels)",
               VALUE_MAX_DEPTH);
}

void check_built_size(size_t count) {
    if (count > SET_MAX_BUILT)
        value_fail(FAILURE_TOO_LARGE,
                   "a collection of %zu items is too large to build (the limit is %d)", count,
                   SET_MAX_BUILT);
}

void check_memory(size_t more) {
    if (innermost && limits_in_force.bytes && value_bytes_held() + more > limits_in_force.bytes)
        value_fail(FAILURE_MEMORY, "the values outgrew the budget of %zu bytes",
                   limits_in_force.bytes);
}

void value_check_limits(void) {
    if (!innermost)
        return;
    allow_ticks(TICKS_PER_CHECK);
    if (limits_in_force.ticks && value_ticks() > limits_in_force.ticks)
        value_fail(FAILURE_TICKS, "the evaluation used up its budget of effort");
    if (limits_in_force.interrupted && limits_in_force.interrupted(limits_in_force.context))
        value_fail(FAILURE_INTERRUPTED, "the evaluation was interrupted");
    check_memory(0);
}
