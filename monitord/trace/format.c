/* What the formats share, and our own format, which needs no converting. */
#include "trace/format.h"

#include "base/hash.h"
#include "trace/event_json.h"

enum { MOST_WARNINGS = 20 };

static struct yield *add_yield(struct conversion *conversion) {
    vector_push(&conversion->yields, (struct yield){0});
    return &vector_last(&conversion->yields);
}

void yield_warning(struct conversion *conversion, const char *words) {
    uint64_t hash = hash_string(words);
    if (conversion->warnings.count == MOST_WARNINGS ||
        table_find(&conversion->warnings, hash, NULL, NULL))
        return;
    table_add(&conversion->warnings, hash, conversion);
    struct yield *yield = add_yield(conversion);
    yield->event = event_blank();
    yield->event.line = conversion->line;
    yield->warning = words;
}

void yield_unused_paths(struct conversion *conversion) {
    struct datum warnings = mapping_unused_paths(conversion->mapping, &conversion->arena);
    for (size_t i = 0; i < warnings.count; i++)
        yield_warning(conversion, warnings.items[i].string);
}

bool yield_document(struct conversion *conversion, struct datum *document, struct error *error) {
    const char *slip;
    struct event *event = &add_yield(conversion)->event;
    if (!event_from_document(document, &conversion->arena, event, &slip, error)) {
        if (slip)
            error_append(error, "; %s", slip);
        return false;
    }
    event->line = conversion->line;
    if (slip) { /* it goes first, since the slip may be why the event is refused */
        struct yield section = conversion->yields.items[--conversion->yields.count];
        yield_warning(conversion, slip);
        *add_yield(conversion) = section;
    }
    return true;
}

bool is_word(const struct datum *datum, const char *word) {
    return datum && datum->kind == DATUM_STRING && datum->count == strlen(word) &&
           strcmp(datum->string, word) == 0;
}

static bool read_own(struct conversion *conversion, struct datum *record, struct error *error) {
    if (conversion->records == 1 && is_settings_record(record))
        return trace_settings_read(record, &conversion->settings, error);
    return yield_document(conversion, record, error);
}

const struct format events_format = {.name = "events", .read = read_own};
