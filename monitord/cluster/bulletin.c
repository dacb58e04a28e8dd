#include "cluster/bulletin.h"

#include "report/phrase.h"
#include "report/report.h"
#include "json/json.h"
#include "json/utf8.h"

#include <inttypes.h>
#include <string.h>

enum { ROOM_FOR_THE_HEAD = 256, LONGEST_KEPT_STRING = 300 };

static void write_body(struct text *body, const struct finding *finding, bool brief) {
    struct arena arena = {0};
    struct datum described = report_finding(finding, &arena), kept = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < described.count; i++) {
        const char *key = described.items[2 * i].string;
        struct datum value = described.items[2 * i + 1];
        if (strcmp(key, "id") == 0 || strcmp(key, "follows") == 0 ||
            (brief && value.kind > DATUM_STRING))
            continue;
        if (brief && value.kind == DATUM_STRING && value.count > LONGEST_KEPT_STRING)
            value = datum_literal(arena_printf(
                &arena, "%.*s...", utf8_fit(value.string, LONGEST_KEPT_STRING), value.string));
        datum_put(&arena, &kept, key, value);
    }
    datum_put(&arena, &kept, "key",
              datum_literal(arena_printf(&arena, "%016" PRIx64, finding->key)));
    if (brief)
        datum_put(&arena, &kept, "abridged",
                  datum_literal("its detail was larger than NATS's max_payload"));
    text_truncate(body, 0);
    json_write(body, &kept);
    arena_free(&arena);
}

void bulletin_describe(const struct finding *finding, size_t room, struct text *body) {
    write_body(body, finding, false);
    if (body->length + ROOM_FOR_THE_HEAD > room)
        write_body(body, finding, true);
}

void bulletin_write(struct text *out, const struct bulletin *bulletin) {
    text_printf(out,
                "{\"id\":%" PRIu64 ",\"follows\":%" PRIu64 ",\"position\":%" PRIu64
                ",\"author\":%" PRId64 "}\n",
                bulletin->id, bulletin->follows, bulletin->position, bulletin->author);
    text_append(out, bulletin->body, bulletin->body_length);
}

struct bulletin bulletin_read(const struct stream_message *message) {
    struct envelope envelope;
    envelope_open(&envelope, message->bytes.bytes, message->bytes.length);
    const struct datum *head = &envelope.head;
    uint64_t id = (uint64_t)integer_at(head, "id");
    struct bulletin bulletin = {.id = id ? id : message->sequence,
                                .follows = (uint64_t)integer_at(head, "follows"),
                                .position = (uint64_t)integer_at(head, "position"),
                                .author = integer_at(head, "author"),
                                .body = envelope.body,
                                .body_length = envelope.body_length};
    envelope_free(&envelope);
    return bulletin;
}

static struct datum field_or_null(const struct datum *object, const char *key) {
    const struct datum *field = datum_get(object, key);
    return field ? *field : datum_empty(DATUM_NULL);
}

/* The whole object becomes the detail, of which report_finding takes only what it has not said. */
static bool fill(struct finding *finding, const struct datum *object, struct error *error) {
    if (!finding_kind_named(string_of(object, "kind"), &finding->kind))
        return error_fail(error, "it is of no kind that this monitord knows");
    while (finding->status < STATUS_RETRACTED &&
           strcmp(finding_status_name(finding->status), string_of(object, "status")) != 0)
        finding->status++;
    finding->name = string_of(object, "name");
    finding->message = string_of(object, "message");
    finding->instance = field_or_null(object, "instance");
    finding->node = field_or_null(object, "node");
    finding->time = datum_integer_or(object, "time", TIME_NONE);
    finding->last_time = datum_integer_or(object, "last_time", finding->time);
    finding->count = (uint64_t)integer_at(object, "count");
    finding->excused_by = datum_get(object, "excused_by") ? string_of(object, "excused_by") : NULL;
    finding->detail = *object;
    return true;
}

struct finding *bulletin_finding(const struct bulletin *bulletin, struct error *error) {
    struct finding *finding = finding_new(FINDING_INPUT, "", NULL);
    finding->id = bulletin->id;
    finding->follows = bulletin->follows;
    struct datum object;
    if (json_parse(bulletin->body, bulletin->body_length, &finding->arena, &object, error) &&
        fill(finding, &object, error))
        return finding;
    finding_release(finding);
    return NULL;
}
