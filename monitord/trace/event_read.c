/* A plain JSON document becomes an event. */
#include "base/hash.h"
#include "base/spelling.h"
#include "trace/event_json.h"
#include "trace/fields.h"
#include "trace/slip.h"
#include "trace/timestamp.h"
#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

#include <string.h>

static bool wrong_shape(const struct datum *value, const char *wanted, struct error *error) {
    return error_fail(error, "expected %s, not %s", wanted, json_kind_name(value));
}

static bool expect(const struct datum *value, enum datum_kind kind, struct error *error) {
    return value->kind == kind ||
           wrong_shape(value, json_kind_name(&(struct datum){.kind = kind}), error);
}

static bool read_type(const struct datum *value, enum event_type *type, struct error *error) {
    if (!expect(value, DATUM_STRING, error))
        return false;
    for (*type = 0; *type <= EVENT_END; (*type)++)
        if (strlen(value->string) == value->count &&
            strcmp(value->string, event_type_name(*type)) == 0)
            return true;
    struct spelling spelling = {.written = value->string};
    error_set(error, "\"%.*s\" is not one of", utf8_fit(value->string, 64), value->string);
    for (enum event_type known = 0; known <= EVENT_END; known++) {
        spelling_offer(&spelling, event_type_name(known));
        error_append(error, "%s %s", known ? "," : "", event_type_name(known));
    }
    if (spelling.nearest)
        error_append(error, "; did you mean \"%s\"?", spelling.nearest);
    return false;
}

static bool read_name(const struct datum *value, struct datum *name, struct error *error) {
    if (value->kind != DATUM_STRING && value->kind != DATUM_INT)
        return wrong_shape(value, "a string or an integer", error);
    *name = *value;
    return true;
}

/* Languages whose numbers are doubles write a 64-bit time as a string of digits. */
static bool read_time(const struct datum *value, nanos *time, struct error *error) {
    if (value->kind == DATUM_INT)
        *time = value->integer;
    else if (value->kind != DATUM_STRING)
        return wrong_shape(value, "integer nanoseconds or RFC 3339 text", error);
    else if (strspn(value->string, "0123456789") != value->count ||
             numeral_read(value->string, value->count, 0, time) != NUMERAL_EXACT)
        return timestamp_parse(value->string, value->count, time, error);
    return (*time != TIME_NONE && *time != TIME_NEVER) ||
           error_fail(error, "the time is out of range");
}

static bool read_count(const struct datum *value, int64_t *count, struct error *error) {
    if (!expect(value, DATUM_INT, error))
        return false;
    *count = value->integer;
    return *count >= 0 || error_fail(error, "it cannot be negative");
}

static bool read_flag(const struct datum *value, bool *flag, struct error *error) {
    *flag = value->kind == DATUM_BOOL && value->integer;
    return expect(value, DATUM_BOOL, error);
}

static bool read_as(const struct datum *value, enum datum_kind kind, struct datum *field,
                    struct error *error) {
    *field = *value;
    return expect(value, kind, error);
}

/* The list may be tagged, as `also`. */
static bool read_list(const struct datum *value, enum datum_kind also, struct datum *list,
                      struct error *error) {
    *list = *value;
    list->kind = DATUM_ARRAY;
    return value->kind == also || expect(value, DATUM_ARRAY, error);
}

static bool read_clock(const struct datum *value, struct datum *clock, struct error *error) {
    if (value->kind != DATUM_OBJECT)
        return wrong_shape(value, "a vector clock like {\"a\": 3, \"b\": 1}", error);
    int64_t count;
    for (size_t i = 0; i < value->count; i++)
        if (!read_count(&value->items[2 * i + 1], &count, error))
            return false;
    *clock = *value;
    return true;
}

/* A member of a claim or an update. A missing array is empty; a missing string is an error. */
struct member {
    const char *name;
    enum datum_kind kind; /* DATUM_ANY for any value */
};

static bool read_member(const struct datum *object, const struct member *member,
                        struct datum *value, struct arena *arena, struct error *error) {
    const struct datum *given = datum_get(object, member->name);
    *value = given ? *given : datum_empty(member->kind == DATUM_ARRAY ? DATUM_ARRAY : DATUM_NULL);
    if (!given && member->kind == DATUM_STRING)
        return error_fail(error, "an item lacks \"%s\"", member->name);
    if (json_read_tags(value, arena, error) &&
        (member->kind == DATUM_ANY || expect(value, member->kind, error)))
        return true;
    error_prefix(error, "\"%s\": ", member->name);
    return false;
}

/* Leaves each object of the list with just these members, which end with a zeroed one. */
static bool read_objects(struct datum *list, const struct member *members, struct arena *arena,
                         struct error *error) {
    if (!expect(list, DATUM_ARRAY, error))
        return false;
    for (size_t i = 0; i < list->count; i++) {
        struct datum object = datum_empty(DATUM_OBJECT), value;
        if (list->items[i].kind != DATUM_OBJECT)
            return wrong_shape(&list->items[i], "each item to be an object", error);
        for (const struct member *member = members; member->name; member++) {
            if (!read_member(&list->items[i], member, &value, arena, error))
                return false;
            datum_put(arena, &object, member->name, value);
        }
        list->items[i] = object;
    }
    return true;
}

static bool trim_claims(struct datum *claims, struct arena *arena, struct error *error) {
    static const struct member members[] = {
        {"guard", DATUM_ANY}, {"predicate", DATUM_STRING}, {"args", DATUM_ARRAY}, {0}};
    return read_objects(claims, members, arena, error);
}

static bool trim_updates(struct datum *updates, struct arena *arena, struct error *error) {
    static const struct member members[] = {
        {"op", DATUM_STRING}, {"path", DATUM_ARRAY}, {"args", DATUM_ARRAY}, {0}};
    if (!expect(updates, DATUM_OBJECT, error))
        return false;
    for (size_t i = 0; i < updates->count; i++) {
        if (!read_objects(&updates->items[2 * i + 1], members, arena, error)) {
            const char *name = updates->items[2 * i].string;
            error_prefix(error, "\"%.*s\": ", utf8_fit(name, 64), name);
            return false;
        }
    }
    return true;
}

static bool read_run(const struct datum *value, uint64_t *run, struct error *error) {
    if (value->kind == DATUM_INT)
        *run = (uint64_t)value->integer;
    else if (value->kind == DATUM_STRING || json_is_numeral(value))
        *run = hash_bytes(value->string, value->count) | 1;
    else
        return wrong_shape(value, "a string or an integer", error);
    return true;
}

/* Reads the tags of a field, having first dropped whatever in it is not ours. */
static bool make_value(enum field field, struct datum *value, struct arena *arena,
                       struct error *error) {
    if (value->kind == DATUM_INT || field == FIELD_RUN)
        return true;
    if (json_is_numeral(value) &&
        (field == FIELD_TIME || field == FIELD_ACQUIRE || field == FIELD_RELEASE))
        return error_fail(error, "%.64s is not a time in 64-bit integer nanoseconds",
                          value->string);
    return (field != FIELD_CLAIMS || trim_claims(value, arena, error)) &&
           (field != FIELD_UPDATES || trim_updates(value, arena, error)) &&
           json_read_tags(value, arena, error);
}

static bool read_field(enum field field, struct datum *value, struct event *event,
                       struct error *error) {
    struct step_fields *step = &event->step;
    switch (field) {
    case FIELD_TYPE:
        return read_type(value, &event->type, error);
    case FIELD_NODE:
        return read_name(value, &event->node, error);
    case FIELD_THREAD:
        return read_name(value, &event->thread, error);
    case FIELD_INSTANCE:
        return read_name(value, &event->instance, error);
    case FIELD_RUN:
        return read_run(value, &event->run, error);
    case FIELD_SEQ:
        return read_count(value, &event->seq, error);
    case FIELD_LOST:
        return read_count(value, &event->lost, error);
    case FIELD_CLOCK_ERROR:
        return read_count(value, &event->clock_error, error);
    case FIELD_TIME:
    case FIELD_ACQUIRE:
        return read_time(value, &event->time, error);
    case FIELD_RELEASE:
        return read_time(value, &event->release, error);
    case FIELD_OPENED:
        return read_time(value, &event->opened, error);
    case FIELD_UNKNOWN:
        return read_flag(value, &event->unknown, error);
    case FIELD_STUTTER:
        return read_flag(value, &step->stutter, error);
    case FIELD_ACTION:
        return read_as(value, DATUM_STRING, &step->action, error);
    case FIELD_AT:
        return read_as(value, DATUM_STRING, &step->at, error);
    case FIELD_ARGS:
        return read_list(value, DATUM_TUPLE, &step->args, error);
    case FIELD_GUARDS:
        return read_list(value, DATUM_SET, &step->guards, error);
    case FIELD_GUARD:
        step->guards = (struct datum){.kind = DATUM_ARRAY, .count = 1, .items = value};
        return true;
    case FIELD_BEFORE:
        return read_as(value, DATUM_OBJECT, &step->before, error);
    case FIELD_AFTER:
    case FIELD_STATE:
        return read_as(value, DATUM_OBJECT, &step->after, error);
    case FIELD_CLAIMS:
        return read_as(value, DATUM_ARRAY, &step->claims, error);
    case FIELD_UPDATES:
        return read_as(value, DATUM_OBJECT, &step->updates, error);
    default:
        return read_clock(value, &step->clock, error);
    }
}

static bool check_section_times(const struct event *event, struct error *error) {
    if (event->type == EVENT_SECTION && event->release != TIME_NONE) {
        if (event->time == TIME_NONE)
            return error_fail(error, "the section has \"release\" but no \"acquire\"");
        if (event->release < event->time)
            return error_fail(error, "\"release\" is before \"acquire\"");
    }
    if (event->opened == TIME_NONE)
        return true;
    if (event->time == TIME_NONE)
        return error_fail(error, "\"opened\" is given, but the section has no times");
    nanos first = event->type == EVENT_RELEASE ? TIME_NONE : event->time;
    nanos last = event->type == EVENT_RELEASE ? event->time : event->release;
    return (event->opened >= first && (last == TIME_NONE || event->opened <= last)) ||
           error_fail(error, "\"opened\" lies outside the section");
}

static bool check_event(const struct event *event, struct error *error) {
    const struct step_fields *step = &event->step;
    if (field_applies(FIELD_GUARD, event->type) && !step->guards.count)
        return error_fail(error, "a %s needs \"guard\"", event_type_name(event->type));
    if (event->type == EVENT_SYNC && step->after.kind == DATUM_NULL)
        return error_fail(error, "a sync needs \"state\"");
    if (event->type == EVENT_TICK && event->time == TIME_NONE)
        return error_fail(error, "a tick needs \"time\"");
    return check_section_times(event, error);
}

/* What a document holds of each field. */
struct sorted_fields {
    struct datum *values[FIELD_COUNT + 1]; /* the last is for fields that are not ours */
    uint32_t given, repeated;              /* sets of fields */
};

static void sort_fields(struct datum *document, struct sorted_fields *sorted) {
    sorted->given = sorted->repeated = 0;
    for (size_t i = 0; i < document->count; i++) {
        enum field field = field_named(&document->items[2 * i]);
        sorted->repeated |= sorted->given & 1U << field;
        sorted->given |= 1U << field;
        sorted->values[field] = &document->items[2 * i + 1];
    }
}

/* A null stands for a field left out. */
static bool take_field(struct sorted_fields *sorted, enum field field, struct arena *arena,
                       struct event *event, struct error *error) {
    if (!(sorted->given >> field & 1))
        return true;
    sorted->given &= ~(1U << field);
    if (sorted->repeated >> field & 1)
        return error_fail(error, "\"%s\" is given twice", field_name(field));
    struct datum *value = sorted->values[field];
    if (value->kind == DATUM_NULL ||
        (make_value(field, value, arena, error) && read_field(field, value, event, error)))
        return true;
    error_prefix(error, "\"%s\": ", field_name(field));
    return false;
}

bool event_from_document(struct datum *document, struct arena *arena, struct event *event,
                         const char **slip, struct error *error) {
    *event = event_blank();
    if (slip)
        *slip = NULL;
    if (document->kind != DATUM_OBJECT)
        return wrong_shape(document, "an event, which is an object", error);
    struct sorted_fields sorted;
    sort_fields(document, &sorted);
    if (!take_field(&sorted, FIELD_NODE, arena, event, error) ||
        !take_field(&sorted, FIELD_TYPE, arena, event, error))
        return false;
    for (uint32_t rest = sorted.given; rest; rest &= rest - 1) {
        enum field field = __builtin_ctz(rest);
        if (field_applies(field, event->type) && !take_field(&sorted, field, arena, event, error))
            return false;
    }
    if (slip && sorted.given)
        *slip = slip_in_event(document, event->type, arena);
    if (event->type == EVENT_SECTION && event->time != TIME_NONE && event->release == TIME_NONE)
        event->unknown = true;
    return check_event(event, error);
}

bool event_from_json(const char *line, size_t length, struct arena *arena, struct event *event,
                     const char **slip, struct error *error) {
    struct datum document;
    if (json_parse_plain(line, length, arena, &document, error))
        return event_from_document(&document, arena, event, slip, error);
    *event = event_blank();
    if (slip)
        *slip = NULL;
    return false;
}
