#include "guards/tenure.h"

#include "event/archive.h"
#include "finding/archive.h"
#include "order/archive.h"

static void tenure_archive(struct archive *archive, struct order *order, struct tenure *tenure) {
    section_archive(archive, order, &tenure->first);
    section_archive(archive, order, &tenure->last);
    archive_field(archive, tenure->start);
    archive_field(archive, tenure->end);
    archive_field(archive, tenure->from);
    archive_field(archive, tenure->until);
    archive_field(archive, tenure->last_seen);
    archive_field(archive, tenure->repeats);
    archive_field(archive, tenure->last_repeat);
    archive_field(archive, tenure->doubtful);
    archive_field(archive, tenure->unjudged);
    finding_archive(archive, &tenure->undecided);
}

void guards_archive(struct archive *archive, struct guards *guards) {
    struct arena scratch = {0};
    size_t count = archive_count(archive, guards->by_name.count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct guard *guard = archive->reading ? NULL : table_next(&guards->by_name, &slot);
        struct datum name = guard ? guard->name : (struct datum){0};
        datum_archive(archive, &name, &scratch);
        guard = guard ? guard : find_or_add_guard(guards, &name);
        archive_vector(archive, &guard->tenures);
        VECTOR_EACH(tenure, &guard->tenures)
            tenure_archive(archive, guards->order, tenure);
        section_archive(archive, guards->order, &guard->longest_open);
        archive_field(archive, guard->forgotten_before);
        archive_field(archive, guard->unjudged);
        if (archive->reading && guard->unjudged)
            vector_push(&guards->unjudged, guard);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}
