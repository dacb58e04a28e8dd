#include "finding/ledger.h"

#include "base/hash.h"

/* Past this many distinct faults the ledger forgets them all, and a repeat is a new finding. */
enum { MOST_REMEMBERED = 16384 };

static void forget_faults(struct ledger *ledger) {
    struct finding *finding;
    TABLE_EACH(finding, &ledger->faults)
        finding_release(finding);
    table_free(&ledger->faults);
}

void ledger_raise(struct ledger *ledger, struct finding *finding) {
    finding->id = ++ledger->last_id;
    finding->last_time = nanos_max(finding->last_time, finding->time);
    ledger->standing_violations += finding_is_violation(finding);
    ledger_update(ledger, finding);
}

struct finding *ledger_raise_or_count(struct ledger *ledger, struct finding *finding,
                                      uint64_t cause) {
    uint64_t who = hash_pair(datum_hash(&finding->instance), datum_hash(&finding->node));
    uint64_t what = hash_pair(hash_string(finding->name), finding->kind);
    uint64_t fault = hash_pair(hash_pair(who, what), cause);
    struct finding *earlier = table_find(&ledger->faults, fault, NULL, NULL);
    if (earlier && earlier->status == STATUS_OPEN) {
        earlier->count += finding->count;
        earlier->last_time =
            nanos_max(earlier->last_time, nanos_max(finding->time, finding->last_time));
        finding_release(finding);
        ledger_update(ledger, earlier);
        return finding_retain(earlier);
    }
    if (earlier) {
        table_remove(&ledger->faults, fault, earlier);
        finding_release(earlier);
    }
    if (ledger->faults.count == MOST_REMEMBERED)
        forget_faults(ledger);
    table_add(&ledger->faults, fault, finding_retain(finding));
    ledger_raise(ledger, finding);
    return finding;
}

void ledger_update(struct ledger *ledger, struct finding *finding) {
    ledger->listener(ledger->context, finding);
}

void ledger_retract(struct ledger *ledger, struct finding *finding, const char *why) {
    if (finding->status == STATUS_RETRACTED)
        return;
    if (finding->count > 1) {
        finding->count--;
    } else {
        finding->status = STATUS_RETRACTED;
        finding_set(finding, "retracted_because", datum_string(&finding->arena, why));
        ledger->standing_violations -= finding_is_violation(finding);
    }
    ledger_update(ledger, finding);
}

void ledger_free(struct ledger *ledger) {
    forget_faults(ledger);
}
