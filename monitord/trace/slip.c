#include "trace/slip.h"

#include "base/spelling.h"
#include "trace/fields.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *written;
    enum field meant;
} confusions[] = {{"arguments", FIELD_ARGS},  {"state", FIELD_AFTER},  {"after", FIELD_STATE},
                  {"acquire", FIELD_TIME},    {"release", FIELD_TIME}, {"thread_id", FIELD_THREAD},
                  {"threadId", FIELD_THREAD}, {"node_id", FIELD_NODE}, {"nodeId", FIELD_NODE}};

/* Near to a field's name, but words in their own right. */
static const char *const innocent[] = {
    "note",  "none",    "nodes",     "sec",    "set",     "stage", "stats", "last", "list",
    "types", "threads", "instances", "update", "updated", "timer", "tier",  "runs", "alter"};

/* Every unknown field of every line comes here, so the cheap tests come first. */
static bool resembles(const char *written, const char *meant) {
    while (*written == ' ')
        written++;
    if ((written[0] | ('a' - 'A')) != meant[0])
        return false;
    size_t length = strlen(written), meant_length = strlen(meant), shared = 0;
    if (length > meant_length + 1 || length + 1 < meant_length)
        return false;
    for (size_t i = 0; i < length; i++)
        shared += strchr(meant, tolower((unsigned char)written[i])) != NULL;
    if (shared + 1 < length)
        return false;
    for (size_t i = 0; i < COUNT_OF(innocent); i++)
        if (strcasecmp(written, innocent[i]) == 0)
            return false;
    struct spelling spelling = {.written = written};
    spelling_offer(&spelling, meant);
    return spelling.nearest && spelling.distance <= 1;
}

static const char *warn_unless_given(const struct datum *object, const struct datum *key,
                                     const char *meant, struct arena *arena) {
    if (datum_get(object, meant))
        return NULL;
    return arena_printf(arena, "the field \"%s\" is ignored: did you mean \"%s\"?", key->string,
                        meant);
}

const char *slip_for(const struct datum *object, const struct datum *key, const char *meant,
                     struct arena *arena) {
    return resembles(key->string, meant) ? warn_unless_given(object, key, meant, arena) : NULL;
}

/* FIELD_COUNT if there is none. */
static enum field field_meant_by(const char *written, enum event_type type) {
    for (size_t i = 0; i < COUNT_OF(confusions); i++)
        if (written[0] == confusions[i].written[0] && strcmp(written, confusions[i].written) == 0 &&
            field_applies(confusions[i].meant, type))
            return confusions[i].meant;
    enum field field = 0;
    while (field < FIELD_COUNT &&
           !(resembles(written, field_name(field)) && field_applies(field, type)))
        field++;
    return field;
}

const char *slip_in_event(const struct datum *object, enum event_type type, struct arena *arena) {
    bool says_something = false;
    for (size_t i = 0; i < object->count; i++) {
        const struct datum *key = &object->items[2 * i];
        bool is_ours = field_applies(field_named(key), type);
        enum field meant = is_ours ? FIELD_COUNT : field_meant_by(key->string, type);
        const char *slip =
            meant == FIELD_COUNT ? NULL : warn_unless_given(object, key, field_name(meant), arena);
        if (slip)
            return slip;
        says_something |= is_ours;
    }
    if (says_something || object->count == 0)
        return NULL;
    return "the line has none of a section's fields, so any step fits it; to check an "
           "application's own log, say which fields count with LOG statements in the .mon";
}
