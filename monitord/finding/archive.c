#include "finding/archive.h"

#include "event/archive.h"

static void detail_archive(struct archive *archive, struct finding *finding) {
    struct datum detail = finding->detail;
    datum_archive(archive, &detail, &finding->arena);
    /* Pair by pair, since the detail must stay able to grow. */
    for (size_t i = 0; archive->reading && i < detail.count; i++)
        datum_push_pair(&finding->arena, &finding->detail, detail.items[2 * i],
                        detail.items[2 * i + 1]);
}

static void fields_archive(struct archive *archive, struct finding *finding) {
    struct arena *arena = &finding->arena;
    archive_field(archive, finding->id);
    archive_field(archive, finding->key);
    archive_field(archive, finding->kind);
    archive_field(archive, finding->status);
    archive_string(archive, &finding->name, arena);
    archive_string(archive, &finding->message, arena);
    datum_archive(archive, &finding->instance, arena);
    datum_archive(archive, &finding->node, arena);
    archive_field(archive, finding->time);
    archive_field(archive, finding->last_time);
    archive_field(archive, finding->count);
    archive_string(archive, &finding->file, arena);
    archive_field(archive, finding->line);
    archive_field(archive, finding->follows);
    archive_string(archive, &finding->excused_by, arena);
    detail_archive(archive, finding);
}

void finding_archive(struct archive *archive, struct finding **finding) {
    void *object = *finding;
    size_t number = archive_shared(archive, &object);
    if (archive->reading && number)
        archive_define(archive, number, object = finding_new(FINDING_INPUT, "", NULL));
    else if (archive->reading && object)
        finding_retain(object);
    *finding = object;
    if (number)
        fields_archive(archive, object);
}

void ledger_archive(struct archive *archive, struct ledger *ledger) {
    uint64_t last_id = ledger->last_id;
    archive_field(archive, last_id);
    ledger->last_id = last_id > ledger->last_id ? last_id : ledger->last_id;
    archive_field(archive, ledger->standing_violations);
    size_t count = archive_count(archive, ledger->faults.count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct finding *finding = archive->reading ? NULL : table_next(&ledger->faults, &slot);
        uint64_t fault = finding ? ledger->faults.slots[slot - 1].hash : 0;
        archive_field(archive, fault);
        finding_archive(archive, &finding);
        if (archive->reading && finding)
            table_add(&ledger->faults, fault, finding);
    }
}
