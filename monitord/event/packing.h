/* Events as a few dozen bytes each, for keeping many. Stored journals are in this form, so the
 * numbers of event types and datum kinds, and the order of the fields, must not change. */
#pragma once

#include "event/event.h"

void pack_unsigned(struct text *out, uint64_t number);
void pack_signed(struct text *out, int64_t number);
void pack_datum(struct text *out, const struct datum *datum);
/* Leaves out `file` and `line`. */
void pack_event(struct text *out, const struct event *event);

/* Start with {.at, .end}. What is read borrows from the bytes and from the arena, which the caller
 * resets and frees. Once `damaged` is set, nothing read is meaningful. */
struct unpacker {
    const char *at, *end;
    bool damaged;
    struct arena arena;
};

uint64_t unpack_unsigned(struct unpacker *unpacker);
int64_t unpack_signed(struct unpacker *unpacker);
struct datum unpack_datum(struct unpacker *unpacker);
void unpack_event(struct unpacker *unpacker, struct event *event);
