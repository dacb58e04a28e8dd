/* The journal: all that the daemon asked of its engine, as bytes. The engine is deterministic, so
 * making the same calls again brings it to the same state. */
#pragma once

#include "event/event.h"

/* Stored beside each batch. The numbers of call types, event types and datum kinds, and the order
 * of the fields, are all part of it. */
enum { JOURNAL_FORMAT = 1 };

enum call_type {
    CALL_EVENT,   /* `event` */
    CALL_CLOCK,   /* `number` is the time */
    CALL_WORK,    /* `number` is the ticks */
    CALL_EXPECT,  /* a connection has opened */
    CALL_JOIN,    /* a connection speaks for the node `who`; `flag`: a loss on it would show */
    CALL_LEAVE,   /* it does so no more; `flag`: it has sent everything */
    CALL_SKIP,    /* input was skipped, as `text` says; `flag`: that is a gap for the node `who` */
    CALL_CONTEST, /* since the time `number`, the order in the instance `who` is a guess */
    CALL_RESTORE, /* `text` is a checkpoint of the engine */
    CALL_TYPE_COUNT,
};

struct call {
    enum call_type type;
    bool flag;
    int64_t number;
    struct datum who, text;
    const struct event *event; /* its `file` and `line` are not kept */
};

void journal_write(struct text *out, const struct call *call);

/* Start with {.at, .end}. Free the arena at the end. */
struct journal_reader {
    const char *at, *end;
    bool damaged;
    struct event event;
    struct arena arena;
};

/* False at the end, or with `damaged` set. The call borrows from the bytes, and from the reader
 * until its next use. */
bool journal_read(struct journal_reader *reader, struct call *call);
