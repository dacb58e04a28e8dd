/* The engine's own copy of an event: counted, in one block, with a place in time. Events other
 * than sections are kept in the same form, as sections of no length. */
#pragma once

#include "finding/finding.h"
#include "model/step.h"

struct node;

struct section {
    uint32_t references;
    size_t bytes; /* of its block */
    enum event_type type;
    bool unknown;   /* its outcome; `release` is then only when its thread went on, or TIME_NEVER */
    bool timed;     /* else `acquire` and `release` are mere positions in the order */
    bool announced; /* its acquire came ahead of it, so the search has waited for it */
    bool misplaced; /* its vector clock puts it among sections that were already checked */
    bool withdrawn; /* it was taken for unknown, and then its release came after all */
    bool forced;    /* the search took it as reported, though it did not fit */
    bool presumed;  /* a gap for what a cut-off file may lack; never live */
    bool aside;     /* as the event's */
    uint64_t withdraws; /* the serial of the section that was taken for this one, or 0 */
    uint64_t serial;    /* rises in the order of sending; identifies it within the engine */
    struct node *node;
    uint64_t thread_key, instance_key; /* see name_key */
    struct datum thread, instance;
    nanos acquire, release, opened, clock_error;
    uint64_t run;
    int64_t seq, lost, elsewhere;
    const char *file;
    uint64_t line;
    struct step *step; /* owned; NULL where the model has nothing to check */
    struct step_fields fields;
};

/* Identifies a node, thread or instance. 7 and "7" are one name; the default is DEFAULT_KEY. */
enum { DEFAULT_KEY = 0 };
uint64_t name_key(const struct datum *name);

/* Which of so many partitions an instance belongs to. Stored logs depend on it. */
static inline uint32_t partition_of(uint64_t instance_key, uint32_t partitions) {
    return (uint32_t)(instance_key % partitions);
}

struct section *section_new(const struct event *event, struct node *node);
/* Copies the section and all that it borrows into one block. The copy has no step yet. */
struct section *section_copy(const struct section *borrowing);
/* The whole section that a release closes. With `inherit`, fields left out are the acquire's. */
struct section *section_join(const struct section *acquire, const struct section *release,
                             bool inherit);

static inline struct section *section_retain(struct section *section) {
    section->references++;
    return section;
}

void section_release(struct section *section);

/* When its node could first have sent it. */
static inline nanos section_sent(const struct section *section) {
    return section->release == TIME_NEVER ? section->acquire : section->release;
}

static inline bool same_thread(const struct section *a, const struct section *b) {
    return a->node == b->node && a->thread_key == b->thread_key;
}

/* How far apart the clocks that stamped the two may be. */
static inline nanos skew_between(const struct section *a, const struct section *b, nanos skew) {
    nanos measured = nanos_add(a->clock_error, b->clock_error);
    if (a->node == b->node)
        return a->run == b->run ? 0 : measured;
    return nanos_add(skew, measured);
}

/* Whether every explanation must take `a` before `b`. */
bool section_precedes(const struct section *a, const struct section *b, nanos skew);

/* A vector clock's count for one name; 0 if it has none. */
int64_t clock_count(const struct datum *clock, const struct datum *name);
