#include "trace/fields.h"

#include <string.h>

enum {
    OF_SECTION = 1 << EVENT_SECTION,
    OF_STEP = OF_SECTION | 1 << EVENT_ACQUIRE | 1 << EVENT_RELEASE,
    OF_ALL = (1 << (EVENT_END + 1)) - 1,
};

#define NAMED(name) name, sizeof(name) - 1

static const struct {
    const char *name;
    uint32_t length;
    unsigned types;
} fields[FIELD_COUNT] = {
    [FIELD_NODE] = {NAMED("node"), OF_ALL},
    [FIELD_ACTION] = {NAMED("action"), OF_STEP},
    [FIELD_ARGS] = {NAMED("args"), OF_STEP},
    [FIELD_ACQUIRE] = {NAMED("acquire"), OF_SECTION},
    [FIELD_RELEASE] = {NAMED("release"), OF_SECTION},
    [FIELD_GUARDS] = {NAMED("guards"), OF_STEP},
    [FIELD_AFTER] = {NAMED("after"), OF_STEP},
    [FIELD_BEFORE] = {NAMED("before"), OF_STEP},
    [FIELD_THREAD] = {NAMED("thread"), OF_ALL},
    [FIELD_INSTANCE] = {NAMED("instance"), OF_ALL},
    [FIELD_TYPE] = {NAMED("type"), OF_ALL},
    [FIELD_TIME] = {NAMED("time"), OF_ALL & ~OF_SECTION},
    [FIELD_SEQ] = {NAMED("seq"), OF_ALL},
    [FIELD_RUN] = {NAMED("run"), OF_ALL},
    [FIELD_STUTTER] = {NAMED("stutter"), OF_STEP},
    [FIELD_UNKNOWN] = {NAMED("unknown"), OF_SECTION | 1 << EVENT_RELEASE},
    [FIELD_OPENED] = {NAMED("opened"), OF_STEP},
    [FIELD_CLAIMS] = {NAMED("claims"), OF_STEP},
    [FIELD_CLOCK] = {NAMED("clock"), OF_ALL},
    [FIELD_AT] = {NAMED("at"), OF_ALL},
    [FIELD_UPDATES] = {NAMED("updates"), OF_STEP},
    [FIELD_GUARD] = {NAMED("guard"), 1 << EVENT_TAKE | 1 << EVENT_GIVE | 1 << EVENT_DROP},
    [FIELD_STATE] = {NAMED("state"), 1 << EVENT_INIT | 1 << EVENT_SYNC},
    [FIELD_LOST] = {NAMED("lost"), 1 << EVENT_GAP},
    [FIELD_CLOCK_ERROR] = {NAMED("clock_error"), OF_ALL},
};

const char *field_name(enum field field) {
    return fields[field].name;
}

enum field field_named(const struct datum *key) {
    enum field field = 0;
    while (field < FIELD_COUNT &&
           (fields[field].length != key->count || fields[field].name[0] != key->string[0] ||
            memcmp(fields[field].name, key->string, key->count) != 0))
        field++;
    return field;
}

bool field_applies(enum field field, enum event_type type) {
    return field < FIELD_COUNT && fields[field].types >> type & 1;
}

size_t fields_known(const struct datum *object) {
    size_t known = 0;
    for (size_t i = 0; object->kind == DATUM_OBJECT && i < object->count; i++)
        known += field_named(&object->items[2 * i]) != FIELD_COUNT;
    return known;
}
