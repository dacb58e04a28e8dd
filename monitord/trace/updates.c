/* Logs of variable updates, as lbinria/trace_validation_tools writes them:
 * {"clock": 4, "logger": "...", "event": "Send", "event_args": [1], "msgs": [{op, path, args}]} */
#include "trace/fields.h"
#include "trace/format.h"
#include "trace/slip.h"
#include "json/json.h"

static bool is_update_list(const struct datum *value) {
    if (value->kind != DATUM_ARRAY || value->count == 0)
        return false;
    return datum_get(value->items, "op") ||
           (datum_get(value->items, "path") && datum_get(value->items, "args"));
}

static bool has_kind(const struct datum *record, const char *key, enum datum_kind kind) {
    const struct datum *value = datum_get(record, key);
    return value && value->kind == kind;
}

bool is_update_record(const struct datum *record) {
    bool marked = has_kind(record, "event", DATUM_STRING) || has_kind(record, "clock", DATUM_INT);
    for (size_t i = 0; record->kind == DATUM_OBJECT && i < record->count; i++) {
        enum field field = field_named(&record->items[2 * i]);
        if (field != FIELD_ARGS && is_update_list(&record->items[2 * i + 1]))
            marked = true;
        else if (field != FIELD_COUNT && field != FIELD_CLOCK && field != FIELD_TIME)
            return false;
    }
    return marked;
}

static bool put_label(struct conversion *conversion, const struct datum *record,
                      struct datum *document, struct error *error) {
    struct arena *arena = &conversion->arena;
    const struct datum *label = datum_get(record, "event"), *args = datum_get(record, "event_args");
    if (is_word(label, "__exception"))
        return error_fail(error, "the program's tracer recorded an exception here");
    if (is_word(label, "Stuttering")) {
        datum_put(arena, document, "stutter", datum_bool(true));
        return true;
    }
    if (label && !is_word(label, ""))
        datum_put(arena, document, "action", *label);
    if (args && (args->kind != DATUM_ARRAY || args->count))
        datum_put(arena, document, "args", *args);
    return true;
}

/* The clock is one count that all processes share, so it serves as the time. */
static bool put_place(struct conversion *conversion, const struct datum *record,
                      struct datum *document, struct error *error) {
    struct arena *arena = &conversion->arena;
    const struct datum *clock = datum_get(record, "clock"), *logger = datum_get(record, "logger");
    if (logger || (logger = datum_get(record, "sender")))
        datum_put(arena, document, "node", *logger);
    if (!clock)
        return true;
    if (clock->kind != DATUM_INT)
        return error_fail(error, "\"clock\": expected an integer, not %s", json_kind_name(clock));
    datum_put(arena, document, "acquire", *clock);
    datum_put(arena, document, "release", *clock);
    return true;
}

static void warn_of_slips(struct conversion *conversion, const struct datum *record,
                          const struct datum *key) {
    static const char *const names[] = {"event", "event_args", "clock"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *slip = slip_for(record, key, names[i], &conversion->arena);
        if (slip)
            yield_warning(conversion, slip);
    }
    enum field field = field_named(key);
    if (field == FIELD_ACTION || field == FIELD_ARGS || field == FIELD_AFTER)
        yield_warning(conversion,
                      arena_printf(&conversion->arena,
                                   "the field \"%s\" is ignored, since the file began as a log of "
                                   "updates: --format events says otherwise",
                                   key->string));
}

static bool read_updates(struct conversion *conversion, struct datum *record, struct error *error) {
    if (record->kind != DATUM_OBJECT)
        return error_fail(error, "expected an object, not %s", json_kind_name(record));
    struct datum document = datum_empty(DATUM_OBJECT), updates = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < record->count; i++) {
        const struct datum *key = &record->items[2 * i];
        if (!is_word(key, "event_args") && is_update_list(key + 1))
            datum_push_pair(&conversion->arena, &updates, key[0], key[1]);
        else
            warn_of_slips(conversion, record, key);
    }
    if (updates.count)
        datum_put(&conversion->arena, &document, "updates", updates);
    return put_label(conversion, record, &document, error) &&
           put_place(conversion, record, &document, error) &&
           yield_document(conversion, &document, error);
}

const struct format updates_format = {.name = "updates", .read = read_updates};
