#include "obligations/journal.h"

#include "base/hash.h"

static void forget_unpublished(struct journal *journal) {
    VECTOR_EACH(finding, &journal->unpublished)
        finding_release(*finding);
    vector_free(&journal->unpublished);
    table_free(&journal->is_unpublished);
}

static void forget_doubted(struct journal *journal) {
    struct journal_entry *entry;
    TABLE_EACH(entry, &journal->doubted) {
        finding_release(entry->finding);
        free(entry);
    }
    table_free(&journal->doubted);
}

void journal_free(struct journal *journal) {
    journal_mark(journal, false);
    forget_doubted(journal);
    forget_unpublished(journal);
}

static struct finding *take_doubted(struct journal *journal, uint64_t identity) {
    struct journal_entry *entry = table_find(&journal->doubted, identity, NULL, NULL);
    if (!entry)
        return NULL;
    struct finding *finding = entry->finding;
    table_remove(&journal->doubted, identity, entry);
    free(entry);
    finding->status = STATUS_OPEN;
    finding->excused_by = NULL;
    finding->detail = datum_empty(DATUM_OBJECT);
    return finding;
}

struct finding *journal_raise(struct journal *journal, enum finding_kind kind, const char *name,
                              const struct datum *instance, uint64_t identity,
                              struct watch *counted_by) {
    struct finding *finding = take_doubted(journal, identity);
    if (!finding) {
        finding = finding_new(kind, name, instance);
        if (counted_by)
            counted_by->ever_overdue++;
    }
    if (journal->is_marked)
        vector_push(&journal->raised,
                    (struct journal_entry){finding_retain(finding), identity, counted_by});
    journal_note_change(journal, finding);
    return finding;
}

void journal_note_change(struct journal *journal, struct finding *finding) {
    uint64_t address = hash_word((uintptr_t)finding);
    if (table_find(&journal->is_unpublished, address, NULL, NULL))
        return;
    table_add(&journal->is_unpublished, address, finding);
    vector_push(&journal->unpublished, finding_retain(finding));
}

void journal_retract(struct journal *journal, struct finding *finding, struct watch *counted_by) {
    if (finding->status == STATUS_RETRACTED)
        return;
    if (counted_by)
        counted_by->ever_overdue--;
    if (finding->id)
        ledger_retract(journal->ledger, finding, "later events changed the order of the steps");
    else
        finding->status = STATUS_RETRACTED;
}

void journal_flush(struct journal *journal) {
    if (journal->is_replaying || !journal->unpublished.count)
        return;
    VECTOR_EACH(finding, &journal->unpublished) {
        if ((*finding)->status == STATUS_RETRACTED)
            continue;
        if ((*finding)->id)
            ledger_update(journal->ledger, *finding);
        else
            ledger_raise(journal->ledger, *finding);
    }
    forget_unpublished(journal);
}

void journal_mark(struct journal *journal, bool is_marked) {
    VECTOR_EACH(entry, &journal->raised)
        finding_release(entry->finding);
    vector_free(&journal->raised);
    journal->is_marked = is_marked;
}

void journal_rewind(struct journal *journal) {
    VECTOR_EACH(entry, &journal->raised) {
        if (entry->finding->status == STATUS_RETRACTED) {
            finding_release(entry->finding);
            continue;
        }
        struct journal_entry *doubted = must_alloc(sizeof *doubted);
        *doubted = *entry;
        table_add(&journal->doubted, entry->identity, doubted);
    }
    vector_free(&journal->raised);
    journal->is_replaying = true;
}

void journal_replayed(struct journal *journal) {
    struct journal_entry *entry;
    TABLE_EACH(entry, &journal->doubted)
        journal_retract(journal, entry->finding, entry->watch);
    forget_doubted(journal);
    journal->is_replaying = false;
    journal_flush(journal);
}
