#include "order/section.h"

#include "base/hash.h"
#include "base/recycle.h"

#include <errno.h>

static bool spells_integer(const struct datum *name, int64_t *integer) {
    const char *digits = name->string + (name->string[0] == '-');
    bool canonical =
        (digits[0] >= '1' && digits[0] <= '9') || (name->count == 1 && name->string[0] == '0');
    if (!canonical)
        return false;
    char *end;
    errno = 0;
    *integer = strtoll(name->string, &end, 10);
    return errno == 0 && end == name->string + name->count;
}

uint64_t name_key(const struct datum *name) {
    if (name->kind == DATUM_NULL)
        return DEFAULT_KEY;
    struct datum number = datum_int(0);
    if (name->kind == DATUM_STRING && spells_integer(name, &number.integer))
        name = &number;
    return datum_hash(name);
}

struct section *section_copy(const struct section *borrowing) {
    size_t extra = step_fields_copy_size(&borrowing->fields) + datum_copy_size(&borrowing->thread) +
                   datum_copy_size(&borrowing->instance);
    struct section *section = recycled_alloc(sizeof *section + extra);
    struct arena block = {.next = (char *)(section + 1), .end = (char *)(section + 1) + extra};
    *section = *borrowing;
    section->references = 1;
    section->bytes = sizeof *section + extra;
    section->step = NULL;
    section->thread = datum_copy(&block, &borrowing->thread);
    section->instance = datum_copy(&block, &borrowing->instance);
    section->fields = step_fields_copy(&block, &borrowing->fields);
    return section;
}

struct section *section_new(const struct event *event, struct node *node) {
    struct section section = {
        .type = event->type,
        .unknown = event->unknown,
        .timed = event->time != TIME_NONE,
        .node = node,
        .thread_key = name_key(&event->thread),
        .instance_key = name_key(&event->instance),
        .thread = event->thread,
        .instance = event->instance,
        .acquire = event->time,
        .release = event->time,
        .opened = event->opened,
        .clock_error = event->clock_error,
        .run = event->run,
        .seq = event->seq,
        .lost = event->lost,
        .elsewhere = event->elsewhere,
        .aside = event->aside,
        .file = event->file,
        .line = event->line,
        .fields = event->step,
    };
    if (event->type == EVENT_SECTION && section.timed) {
        section.unknown |= event->release == TIME_NONE;
        section.release = event->release == TIME_NONE ? TIME_NEVER : event->release;
    }
    return section_copy(&section);
}

struct section *section_join(const struct section *acquire, const struct section *release,
                             bool inherit) {
    struct section whole = *release;
    whole.type = EVENT_SECTION;
    whole.acquire = acquire->acquire;
    whole.clock_error = nanos_max(acquire->clock_error, release->clock_error);
    if (inherit) {
        step_fields_inherit(&whole.fields, &acquire->fields);
        if (whole.opened == TIME_NONE)
            whole.opened = acquire->opened;
    }
    if (whole.instance_key == DEFAULT_KEY) {
        whole.instance = acquire->instance;
        whole.instance_key = acquire->instance_key;
    }
    whole.announced =
        acquire->instance_key == DEFAULT_KEY || acquire->instance_key == whole.instance_key;
    return section_copy(&whole);
}

void section_release(struct section *section) {
    if (section && --section->references == 0) {
        if (section->step)
            step_free(section->step);
        recycle(section, section->bytes);
    }
}

int64_t clock_count(const struct datum *clock, const struct datum *name) {
    for (size_t i = 0; i < clock->count; i++)
        if (datum_identical(&clock->items[2 * i], name))
            return clock->items[2 * i + 1].integer;
    return 0;
}

static bool clock_within(const struct datum *a, const struct datum *b) {
    for (size_t i = 0; i < a->count; i++)
        if (a->items[2 * i + 1].integer > clock_count(b, &a->items[2 * i]))
            return false;
    return true;
}

static bool clock_precedes(const struct section *a, const struct section *b) {
    if (!clock_within(&a->fields.clock, &b->fields.clock))
        return false;
    return !clock_within(&b->fields.clock, &a->fields.clock) ||
           (same_thread(a, b) && a->serial < b->serial);
}

bool section_precedes(const struct section *a, const struct section *b, nanos skew) {
    if (a->unknown)
        return false;
    if (nanos_add(a->release, skew_between(a, b, skew)) < b->acquire)
        return true;
    if (!a->timed && a->fields.clock.kind != DATUM_NULL && b->fields.clock.kind != DATUM_NULL)
        return clock_precedes(a, b);
    if (!same_thread(a, b) || a->release > b->acquire)
        return false;
    /* They touch. Only if both may lie wholly in that instant does the order of sending decide. */
    bool same_instant = a->acquire == b->acquire && (b->unknown || b->release == b->acquire);
    return !same_instant || a->serial < b->serial;
}
