/* Telling the host of trouble. A section's thread only notes a misuse; the courier words it. */
#pragma once

#include <stdbool.h>

enum misuse {
    MISUSE_NONE,
    MISUSE_NESTED,
    MISUSE_NOT_ACQUIRED,
    MISUSE_OUTSIDE,
    MISUSE_INSIDE,
    MISUSE_NAME,
    MISUSE_VALUE,
    MISUSE_NOT_TUPLE,
    MISUSE_NOT_RECORD,
    MISUSE_INSTANCE,
    MISUSE_GUARD,
    MISUSE_TOO_LARGE,
    MISUSE_FULL,
    MISUSE_COUNT,
};

const char *misuse_message(enum misuse misuse);

/* `node` is the node's name. */
void report(const char *node, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Why something failed, until someone reports it. */
struct trouble {
    char message[512];
};

/* "%m" in the format is errno's text. */
void trouble_set(struct trouble *trouble, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Sets the message and yields false. */
#define trouble_fail(...) (trouble_set(__VA_ARGS__), false)
