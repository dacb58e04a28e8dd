/* The ledger numbers findings, folds a repeated fault into one, and tells its listener of each
 * new finding and each change. */
#pragma once

#include "base/table.h"
#include "finding/finding.h"

/* Called again, with the same finding, whenever it changes. Retain it to keep it. */
typedef void finding_listener(void *context, struct finding *finding);

/* Start with {.listener, .context}, and `last_id` if ids go on from stored ones. */
struct ledger {
    finding_listener *listener;
    void *context;
    uint64_t last_id;
    uint64_t standing_violations; /* not retracted */
    struct table faults;          /* findings that a repeat is folded into, by fault */
};

/* Publishes a new finding. The caller keeps its reference. */
void ledger_raise(struct ledger *ledger, struct finding *finding);

/* As ledger_raise, unless an open finding has the same kind, name, instance, node and `cause` (a
 * hash of whatever else tells faults apart): then that one's count goes up. Takes the caller's
 * reference, and returns one to the finding that stands. */
struct finding *ledger_raise_or_count(struct ledger *ledger, struct finding *finding,
                                      uint64_t cause);

/* Publishes a change that the caller made. */
void ledger_update(struct ledger *ledger, struct finding *finding);
/* Takes back one occurrence; the last one retracts the finding. `why` is copied. */
void ledger_retract(struct ledger *ledger, struct finding *finding, const char *why);

void ledger_free(struct ledger *ledger);
