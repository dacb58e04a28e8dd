#include "event/archive.h"

static void string_archive(struct archive *archive, struct datum *datum, struct arena *arena) {
    size_t length = datum->count;
    archive_bytes(archive, &datum->string, &length);
    if (archive->reading) {
        datum->count = (uint32_t)length;
        datum->string = arena_strndup(arena, datum->string, length);
    }
}

void datum_archive(struct archive *archive, struct datum *datum, struct arena *arena) {
    if (archive->reading)
        *datum = (struct datum){0};
    archive_field(archive, datum->kind);
    if (datum->kind == DATUM_BOOL || datum->kind == DATUM_INT) {
        archive_field(archive, datum->integer);
    } else if (datum->kind == DATUM_STRING) {
        string_archive(archive, datum, arena);
    } else if (datum->kind >= DATUM_ARRAY) {
        archive_field(archive, datum->count);
        if (archive->reading)
            datum->items = arena_alloc(arena, datum_item_count(datum) * sizeof *datum->items);
        for (size_t i = 0; i < datum_item_count(datum); i++)
            datum_archive(archive, &datum->items[i], arena);
    }
}

void step_fields_archive(struct archive *archive, struct step_fields *fields, struct arena *arena) {
    struct datum *each[] = {&fields->action, &fields->args,    &fields->before,
                            &fields->after,  &fields->updates, &fields->guards,
                            &fields->claims, &fields->clock,   &fields->at};
    for (size_t i = 0; i < COUNT_OF(each); i++)
        datum_archive(archive, each[i], arena);
    archive_field(archive, fields->stutter);
}
