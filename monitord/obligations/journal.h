/* Stands between an instance's findings and the ledger. It publishes a finding once it is complete,
 * and lets one that a rewind took back live on if the better order raises it too. */
#pragma once

#include "base/vector.h"
#include "obligations/watch.h"

struct journal_entry {
    struct finding *finding; /* retained */
    uint64_t identity;
    struct watch *watch; /* whose ever_overdue counts it, or NULL */
};

/* Start with {.ledger}. */
struct journal {
    struct ledger *ledger;
    bool is_marked, is_replaying;
    VECTOR(struct journal_entry) raised; /* since the mark */
    struct table doubted;                /* entries that a rewind took back, by identity */
    VECTOR(struct finding *) unpublished;
    struct table is_unpublished; /* the same, by address */
};

void journal_free(struct journal *journal);

/* An open finding with nothing said of it, for the caller to fill in and release. */
struct finding *journal_raise(struct journal *journal, enum finding_kind kind, const char *name,
                              const struct datum *instance, uint64_t identity,
                              struct watch *counted_by);
void journal_note_change(struct journal *journal, struct finding *finding);
void journal_retract(struct journal *journal, struct finding *finding, struct watch *counted_by);
/* Publishes what has changed, unless a replay is under way. */
void journal_flush(struct journal *journal);

void journal_mark(struct journal *journal, bool is_marked);
void journal_rewind(struct journal *journal);
void journal_replayed(struct journal *journal);
