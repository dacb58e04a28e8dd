/* One finding. It is counted, and everything that it points to lives in its own arena. */
#pragma once

#include "base/nanos.h"
#include "event/datum.h"

enum finding_kind {
    /* Violations. */
    FINDING_NEXT,
    FINDING_INIT,
    FINDING_GUARD,
    FINDING_CLAIM,
    FINDING_INVARIANT,
    FINDING_PROPERTY,
    FINDING_PROTOCOL,
    /* Warnings. */
    FINDING_OBLIGATION,
    FINDING_ASSUMPTION,
    FINDING_HELD,
    FINDING_INCONCLUSIVE,
    FINDING_INPUT,
    FINDING_KIND_COUNT,
};

enum finding_status {
    STATUS_OPEN,
    STATUS_RESOLVED,  /* what a warning awaited has come */
    STATUS_RETRACTED, /* later events showed that it should not have been raised */
};

struct finding {
    uint64_t id;  /* 0 until the ledger has it */
    uint64_t key; /* 0 but in a cluster, where it is the same on whichever daemon finds it */
    enum finding_kind kind;
    enum finding_status status;
    const char *name; /* never NULL */
    const char *message;
    struct datum instance, node; /* null for the default, or for none */
    nanos time, last_time;       /* of the first and the last time; TIME_NONE in an untimed trace */
    uint64_t count;
    const char *file; /* NULL unless from a file */
    uint64_t line;
    uint64_t follows;       /* the id of a violation whose echo this may be, or 0 */
    const char *excused_by; /* an assumption's name, or NULL */
    /* Another daemon sends its alerts. It is stored with the finding, but in no checkpoint. */
    bool alerted_elsewhere;
    /* An object whose fields stand beside those above in JSON: reason, steps, bindings... */
    struct datum detail;
    struct arena arena;
    uint32_t references;
};

/* Copies the name and the instance (NULL for none). The caller holds the one reference. */
struct finding *finding_new(enum finding_kind kind, const char *name, const struct datum *instance);
struct finding *finding_retain(struct finding *finding);
void finding_release(struct finding *finding);

void finding_say(struct finding *finding, const char *format, ...) PRINTF_LIKE(2, 3);
/* Sets or replaces a field of `detail`. The key is a literal; the value lives in the arena. */
void finding_set(struct finding *finding, const char *key, struct datum value);

static inline bool finding_is_violation(const struct finding *finding) {
    return finding->kind <= FINDING_PROTOCOL;
}

const char *finding_kind_name(enum finding_kind kind);
/* False, leaving `kind` as it is, if none has that name. */
bool finding_kind_named(const char *name, enum finding_kind *kind);
const char *finding_status_name(enum finding_status status);
