/* Within the guards stage: one guard, and the spans in which nodes held it. */
#pragma once

#include "guards/guards.h"

enum tenure_start {
    START_TAKEN,
    START_OPENED,  /* opened without a take, which only a guard never dispensed allows */
    START_EXCUSED, /* opened without a take, but the node has lost events */
    START_UNOWNED, /* given or dropped by a node that is not known to have had it */
};

enum tenure_end {
    END_NOT_YET,
    END_GIVEN,
    END_DROPPED,
    END_WITH_NODE,
    END_UNKNOWN, /* the node lost events, and may have parted with it in any way */
};

struct tenure {
    struct section *first; /* the event that began it */
    struct section *last;  /* the give or drop that ended it, or NULL */
    enum tenure_start start;
    enum tenure_end end;
    nanos from, until; /* `until` is TIME_NEVER while it lasts */
    nanos last_seen;   /* the node's latest event in it */
    uint64_t repeats;  /* sections after the first that opened it while it was unjudged */
    nanos last_repeat;
    bool doubtful; /* it may not have been, so it counts against nobody */
    bool unjudged;
    struct finding *undecided; /* the warning that its judgement awaits a silent node */
};

struct guard {
    struct datum name;
    VECTOR(struct tenure) tenures; /* oldest first */
    struct section *longest_open;  /* of the sections that opened it, the last to release */
    nanos forgotten_before;
    bool unjudged;
};

struct guard *find_or_add_guard(struct guards *guards, const struct datum *name);

/* Ends the tenure if its node ended or lost events before that time. */
void tenure_catch_up(const struct guards *guards, struct tenure *tenure, nanos time);
void tenure_remove(struct guard *guard, size_t index);

/* How far apart the two nodes' clocks may be. */
nanos guard_skew(const struct guards *guards, const struct section *a, const struct section *b);
/* A guard violation at the event, with no message yet. */
struct finding *guard_violation(const struct section *culprit, const struct datum *name);
void guard_raise(struct guards *guards, struct finding *violation, nanos position);
