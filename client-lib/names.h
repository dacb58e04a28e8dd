/* The strings that one connection has been sent, each of which is a number from then on. */
#pragma once

#include "buffer.h"
#include "wire_format.h"

/* A zeroed struct is empty. */
struct names {
    uint16_t slots[2 * WIRE_MAX_NAMES];  /* by hash: a name's index plus one, or 0 */
    uint32_t starts[WIRE_MAX_NAMES + 1]; /* by index: where its bytes begin in `spellings` */
    struct buffer spellings;
    size_t count;
};

/* The string's index, which is new if need be; -1 if it is to be spelt out. */
int names_index(struct names *names, const uint8_t *bytes, size_t length);
const uint8_t *names_spelling(const struct names *names, size_t index, size_t *length);
void names_clear(struct names *names);
