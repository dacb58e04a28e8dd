#include "serve/publisher.h"

#include "base/hash.h"
#include "base/vector.h"
#include "order/section.h"
#include "report/report.h"

static const char unordered[] = "lines without times came on two connections at once, so their "
                                "order is not known";

struct open_finding {
    enum finding_kind kind;
    bool excused;
};

/* The stored findings of one identity, oldest first. */
struct namesakes {
    uint64_t identity;
    VECTOR(uint64_t) ids;
    size_t adopted;
};

struct contest {
    struct datum instance;
    struct arena arena;
};

/* Returns whether it was opened or closed. */
static bool set_open(struct publisher *publisher, uint64_t id, struct open_finding as, bool open) {
    struct open_finding *entry = table_find(&publisher->open, hash_word(id), NULL, NULL);
    bool turned = open != (entry != NULL);
    if (entry)
        publisher->open_counts[entry->kind][entry->excused]--;
    if (open && !entry) {
        entry = must_alloc(sizeof *entry);
        table_add(&publisher->open, hash_word(id), entry);
    }
    if (open) {
        *entry = as;
        publisher->open_counts[as.kind][as.excused]++;
    } else if (entry) {
        table_remove(&publisher->open, hash_word(id), entry);
        free(entry);
    }
    return turned;
}

static bool is_contested(const struct publisher *publisher, const struct datum *instance) {
    return table_find(&publisher->contested, name_key(instance), NULL, NULL);
}

static void weaken(struct publisher *publisher, struct finding *violation) {
    publisher->ledger.standing_violations--;
    violation->kind = FINDING_INCONCLUSIVE;
    finding_say(violation, "%s. In the order of arrival: %s", unordered, violation->message);
}

static void remember_violation(struct publisher *publisher, struct finding *violation) {
    struct finding **slot = &publisher->recent[publisher->recent_count++ % RECENT_VIOLATIONS];
    finding_release(*slot);
    *slot = finding_retain(violation);
}

/* Gives the finding the id of its stored self, if it has one. */
static bool adopt(struct publisher *publisher, struct finding *finding) {
    struct namesakes *stored =
        table_find(&publisher->stored, finding_identity(finding), NULL, NULL);
    if (!stored || stored->adopted == stored->ids.count)
        return false;
    finding->id = stored->ids.items[stored->adopted++];
    publisher->ledger.last_id = publisher->known_id;
    return true;
}

/* Takes in a finding that the ledger has just numbered. False if it is no news. */
static bool admit(struct publisher *publisher, struct finding *finding) {
    if (finding_is_violation(finding) && is_contested(publisher, &finding->instance))
        weaken(publisher, finding);
    if (finding_is_violation(finding))
        remember_violation(publisher, finding);
    if (adopt(publisher, finding))
        return false;
    publisher->known_id = finding->id;
    return true;
}

static void print(struct publisher *publisher, const struct finding *finding, datum_printer *how) {
    if (!publisher->printer)
        return;
    struct arena arena = {0};
    struct datum described = report_finding(finding, &arena);
    printer_result(publisher->printer, &described, how);
    arena_free(&arena);
    publisher->has_news = true;
}

static void publish(struct publisher *publisher, struct finding *finding, bool is_new) {
    struct open_finding as = {finding->kind, finding->excused_by != NULL};
    bool turned = set_open(publisher, finding->id, as, finding->status == STATUS_OPEN);
    publisher->raised[finding->kind] += is_new;
    if (is_new)
        print(publisher, finding, report_print_finding);
    else if (turned && !publisher->replaying)
        print(publisher, finding, report_print_finding_line);
    if (publisher->writer)
        writer_note(publisher->writer, finding);
    if (publisher->shelf)
        shelf_note(publisher->shelf, finding, is_new);
    if (publisher->alerts)
        alerts_note(publisher->alerts, finding, is_new);
}

static void on_finding(void *context, struct finding *finding) {
    struct publisher *publisher = context;
    publish(publisher, finding, finding->id > publisher->known_id && admit(publisher, finding));
}

void publisher_mirror(struct publisher *publisher, struct finding *finding, bool is_new) {
    if (finding->id > publisher->known_id)
        publisher_continue_from(publisher, finding->id);
    publish(publisher, finding, is_new);
}

void publisher_init(struct publisher *publisher, struct printer *printer) {
    *publisher = (struct publisher){.ledger = {.listener = on_finding, .context = publisher},
                                    .printer = printer};
}

void publisher_free(struct publisher *publisher) {
    struct open_finding *entry;
    TABLE_EACH(entry, &publisher->open)
        free(entry);
    struct namesakes *stored;
    TABLE_EACH(stored, &publisher->stored) {
        vector_free(&stored->ids);
        free(stored);
    }
    struct contest *contest;
    TABLE_EACH(contest, &publisher->contested) {
        arena_free(&contest->arena);
        free(contest);
    }
    for (size_t i = 0; i < RECENT_VIOLATIONS; i++)
        finding_release(publisher->recent[i]);
    table_free(&publisher->open);
    table_free(&publisher->stored);
    table_free(&publisher->contested);
    ledger_free(&publisher->ledger);
}

void publisher_continue_from(struct publisher *publisher, uint64_t last_id) {
    publisher->ledger.last_id = publisher->known_id = last_id;
}

void publisher_recall(struct publisher *publisher, const struct stored_finding *finding) {
    set_open(publisher, finding->id, (struct open_finding){finding->kind, finding->excused},
             finding->open);
}

void publisher_expect(struct publisher *publisher, uint64_t id, uint64_t identity) {
    struct namesakes *stored = table_find(&publisher->stored, identity, NULL, NULL);
    if (!stored) {
        stored = must_zalloc(sizeof *stored);
        stored->identity = identity;
        table_add(&publisher->stored, identity, stored);
    }
    vector_push(&stored->ids, id);
}

void publisher_save(const struct publisher *publisher, struct text *calls) {
    const struct namesakes *stored;
    TABLE_EACH(stored, &publisher->stored)
        for (size_t i = stored->adopted; i < stored->ids.count; i++)
            journal_write(calls, &(struct call){.type = CALL_RECALL,
                                                .number = (int64_t)stored->ids.items[i],
                                                .who = datum_int((int64_t)stored->identity)});
    const struct contest *contest;
    TABLE_EACH(contest, &publisher->contested)
        journal_write(calls, &(struct call){.type = CALL_CONTEST, .who = contest->instance});
}

void publisher_contest(struct publisher *publisher, const struct datum *instance, nanos since) {
    if (is_contested(publisher, instance))
        return;
    struct contest *contest = must_zalloc(sizeof *contest);
    contest->instance = datum_copy(&contest->arena, instance);
    table_add(&publisher->contested, name_key(instance), contest);
    for (size_t i = 0; i < RECENT_VIOLATIONS; i++) {
        struct finding *violation = publisher->recent[i];
        if (!violation || violation->time < since ||
            name_key(&violation->instance) != name_key(instance))
            continue;
        while (violation->status != STATUS_RETRACTED)
            ledger_retract(&publisher->ledger, violation, unordered);
    }
}

static size_t open_of_kind(const struct publisher *publisher, enum finding_kind kind) {
    return publisher->open_counts[kind][false] + publisher->open_counts[kind][true];
}

size_t publisher_open_violations(const struct publisher *publisher) {
    size_t count = 0;
    for (enum finding_kind kind = 0; kind <= FINDING_PROTOCOL; kind++)
        count += open_of_kind(publisher, kind);
    return count;
}

size_t publisher_open_doubts(const struct publisher *publisher) {
    return open_of_kind(publisher, FINDING_INCONCLUSIVE);
}

const char *publisher_verdict(const struct publisher *publisher) {
    if (publisher_open_violations(publisher))
        return "violation";
    return publisher_open_doubts(publisher) ? "inconclusive" : "conforms";
}
