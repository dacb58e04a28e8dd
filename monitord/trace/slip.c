#include "trace/slip.h"

#include "base/spelling.h"
#include "trace/fields.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *written, *meant;
} confusions[] = {{"arguments", "args"}, {"state", "after"},  {"after", "state"},
                  {"acquire", "time"},   {"release", "time"}, {"thread_id", "thread"},
                  {"node_id", "node"},   {"nodeId", "node"},  {"threadId", "thread"}};

/* Near to a field's name, but words in their own right. */
static const char *const innocent[] = {
    "note",  "none",    "nodes",     "sec",    "set",     "stage", "stats", "last", "list",
    "types", "threads", "instances", "update", "updated", "timer", "tier",  "runs", "alter"};

static bool resembles(const char *written, const char *meant) {
    for (size_t i = 0; i < COUNT_OF(confusions); i++)
        if (strcmp(meant, confusions[i].meant) == 0 && strcmp(written, confusions[i].written) == 0)
            return true;
    written += strspn(written, " ");
    if (tolower((unsigned char)written[0]) != meant[0])
        return false;
    for (size_t i = 0; i < COUNT_OF(innocent); i++)
        if (strcasecmp(written, innocent[i]) == 0)
            return false;
    struct spelling spelling = {.written = written};
    spelling_offer(&spelling, meant);
    return spelling.nearest && spelling.distance <= 1;
}

const char *slip_for(const struct datum *object, const struct datum *key, const char *meant,
                     struct arena *arena) {
    if (!resembles(key->string, meant) || datum_get(object, meant))
        return NULL;
    return arena_printf(arena, "the field \"%s\" is ignored: did you mean \"%s\"?", key->string,
                        meant);
}

const char *slip_in_event(const struct datum *object, enum event_type type, struct arena *arena) {
    bool says_something = false;
    for (size_t i = 0; i < object->count; i++) {
        const struct datum *key = &object->items[2 * i];
        if (field_applies(field_named(key), type)) {
            says_something = true;
            continue;
        }
        for (enum field field = 0; field < FIELD_COUNT; field++) {
            const char *slip =
                field_applies(field, type) ? slip_for(object, key, field_name(field), arena) : NULL;
            if (slip)
                return slip;
        }
    }
    if (says_something || object->count == 0)
        return NULL;
    return "the line has none of a section's fields, so any step fits it; to check an "
           "application's own log, say which fields count with LOG statements in the .mon";
}
