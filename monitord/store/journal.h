/* The journal: all that the daemon asked of its engine, as bytes. The engine is deterministic, so
 * making the same calls again brings it to the same state. */
#pragma once

#include "event/packing.h"

/* Stored beside each batch. The numbers of call types are part of it, as is event/packing.h. */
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
    CALL_RECALL,  /* the stored finding `number`, of the identity `who`, may be raised again */
    /* In a run of `check`. */
    CALL_PLACE,   /* the next event is at the line `number`, of the file `text` if that is new */
    CALL_CUT_OFF, /* the file of the last event is cut off */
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

/* False at the end, or if the bytes are damaged. The call borrows from the bytes, and until the
 * next read from their arena and from `event`. */
bool journal_read(struct unpacker *bytes, struct call *call, struct event *event);

/* False, with the error, ends the replay. */
typedef bool call_taker(void *context, const struct call *call, struct error *error);
/* Hands over each call in the bytes. It fails too where they are damaged. */
bool journal_replay(const char *bytes, size_t length, call_taker *take, void *context,
                    struct error *error);
