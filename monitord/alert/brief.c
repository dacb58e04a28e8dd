#include "alert/brief.h"

#include "report/phrase.h"
#include "json/utf8.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_NAME = 200, LONGEST_MESSAGE = 1000, LARGEST_BINDINGS = 1024 };

static struct datum clip(const struct datum *value, size_t most, struct arena *arena) {
    if (!value || value->kind < DATUM_STRING)
        return value ? *value : datum_empty(DATUM_NULL);
    if (value->kind != DATUM_STRING)
        return datum_copy_size(value) <= most ? datum_copy(arena, value) : datum_empty(DATUM_NULL);
    int length = utf8_fit(value->string, (int)most);
    return datum_literal(
        arena_printf(arena, "%.*s%s", length, value->string, value->string[length] ? "…" : ""));
}

struct datum brief_of(const struct datum *finding, struct arena *arena) {
    static const struct {
        const char *key;
        size_t most;
    } fields[] = {{"id", 0},
                  {"kind", LONGEST_NAME},
                  {"severity", LONGEST_NAME},
                  {"status", LONGEST_NAME},
                  {"name", LONGEST_NAME},
                  {"message", LONGEST_MESSAGE},
                  {"instance", LONGEST_NAME},
                  {"node", LONGEST_NAME},
                  {"time", 0},
                  {"count", 0},
                  {"bindings", LARGEST_BINDINGS},
                  {"follows", 0},
                  {"excused_by", LONGEST_NAME}};
    struct datum brief = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        datum_put(arena, &brief, fields[i].key,
                  clip(datum_get(finding, fields[i].key), fields[i].most, arena));
    datum_put(arena, &brief, "excused", datum_bool(member_of(finding, "excused_by")));
    return brief;
}

bool brief_has_status(const struct datum *brief, const char *status) {
    return strcmp(string_of(brief, "status"), status) == 0;
}

const char *link_to_finding(const struct origin *origin, const struct datum *brief,
                            struct arena *arena) {
    if (!origin->dashboard)
        return NULL;
    return arena_printf(arena, "%s/#/findings/%" PRId64, origin->dashboard, number_of(brief, "id"));
}

const char *link_to_its_like(const struct origin *origin, const struct datum *object,
                             struct arena *arena) {
    if (!origin->dashboard)
        return NULL;
    return arena_printf(arena, "%s/#/findings?kind=%s&status=%s", origin->dashboard,
                        string_of(object, "kind"), string_of(object, "status"));
}
