#include "finding/finding.h"

#include <string.h>

struct finding *finding_new(enum finding_kind kind, const char *name,
                            const struct datum *instance) {
    struct finding *finding = must_alloc(sizeof *finding);
    *finding = (struct finding){.kind = kind,
                                .message = "",
                                .time = TIME_NONE,
                                .last_time = TIME_NONE,
                                .count = 1,
                                .detail = datum_empty(DATUM_OBJECT),
                                .references = 1};
    finding->name = arena_strdup(&finding->arena, name);
    if (instance)
        finding->instance = datum_copy(&finding->arena, instance);
    return finding;
}

struct finding *finding_retain(struct finding *finding) {
    finding->references++;
    return finding;
}

void finding_release(struct finding *finding) {
    if (finding && --finding->references == 0) {
        arena_free(&finding->arena);
        free(finding);
    }
}

void finding_say(struct finding *finding, const char *format, ...) {
    struct text message = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    finding->message = arena_strdup(&finding->arena, text_string(&message));
    text_free(&message);
}

void finding_set(struct finding *finding, const char *key, struct datum value) {
    struct datum *present = (struct datum *)datum_get(&finding->detail, key);
    if (present)
        *present = value;
    else
        datum_put(&finding->arena, &finding->detail, key, value);
}

const char *finding_kind_name(enum finding_kind kind) {
    static const char *const names[FINDING_KIND_COUNT] = {
        "next",     "init",       "guard",      "claim", "invariant",    "property",
        "protocol", "obligation", "assumption", "held",  "inconclusive", "input"};
    return names[kind];
}

bool finding_kind_named(const char *name, enum finding_kind *kind) {
    for (enum finding_kind each = 0; each < FINDING_KIND_COUNT; each++) {
        if (strcmp(finding_kind_name(each), name) == 0) {
            *kind = each;
            return true;
        }
    }
    return false;
}

const char *finding_status_name(enum finding_status status) {
    static const char *const names[] = {"open", "resolved", "retracted"};
    return names[status];
}
