/* An event as every reader yields it. It borrows from the reader, so whoever keeps one copies it.
 * Readers have checked each field's shape; only the model can check the names. */
#pragma once

#include "base/nanos.h"
#include "event/datum.h"

enum event_type {
    EVENT_SECTION,
    EVENT_ACQUIRE,
    EVENT_RELEASE,
    EVENT_TAKE,
    EVENT_GIVE,
    EVENT_DROP,
    EVENT_INIT,
    EVENT_SYNC,
    EVENT_TICK,
    EVENT_GAP,
    EVENT_END,
    /* Only from a relay: stands for an event that went to another partition, by its number and its
     * time. With `unknown`, that event is a sync. */
    EVENT_ELSEWHERE,
};

/* What a node says of one step. A null datum is a field left out. */
struct step_fields {
    struct datum action;  /* a string */
    struct datum args;    /* an array */
    struct datum before;  /* an object */
    struct datum after;   /* an object; also the `state` of an init or a sync */
    struct datum updates; /* an object: for a variable, an array of {op, path, args} */
    struct datum guards;  /* an array; also, with one item, the guard of a take, give or drop */
    struct datum claims;  /* an array of {guard, predicate, args}; `predicate` is a string */
    struct datum clock;   /* an object of integers */
    struct datum at;      /* a string */
    bool stutter;
};

#define SEQ_NONE (-1)

struct event {
    enum event_type type;
    bool unknown; /* a section or release whose outcome is unknown */
    /* From a relay. An acquire: it is a copy, which counts unless the event `seq` is a repeat. A
     * release: its acquire may be in another partition, so it counts only if one is open here. One
     * that stands for others: it gives only their latest time. */
    bool aside;
    struct datum node, thread, instance; /* a string, an integer, or null for the default */
    uint64_t run;                        /* differs each time the node starts; 0 if not given */
    int64_t seq;                         /* SEQ_NONE if not given */
    int64_t lost;                        /* of a gap; 0 if not known */
    nanos time;                          /* a section's acquire, or any other event's `time` */
    nanos release;                       /* of a section */
    nanos opened;
    nanos clock_error; /* how far these times may be from the daemon's clock, if measured */
    /* From a relay: how many of the node's events just before this one went to other partitions. */
    int64_t elsewhere;
    struct step_fields step;
    const char *file; /* NULL unless from a file; outlives the engine */
    uint64_t line;
};

/* An untimed section with every field left out. */
static inline struct event event_blank(void) {
    return (struct event){
        .seq = SEQ_NONE, .time = TIME_NONE, .release = TIME_NONE, .opened = TIME_NONE};
}

typedef void event_taker(void *context, const struct event *event);

/* As the `type` field spells it. */
const char *event_type_name(enum event_type type);

struct step_fields step_fields_copy(struct arena *arena, const struct step_fields *fields);
/* The bytes that step_fields_copy takes from an arena. */
size_t step_fields_copy_size(const struct step_fields *fields);
/* Fills what a release left out from its acquire, borrowing. */
void step_fields_inherit(struct step_fields *release, const struct step_fields *acquire);
