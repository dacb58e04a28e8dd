#include "event/event.h"

#include <stddef.h>

static const size_t field_offsets[] = {
    offsetof(struct step_fields, action),  offsetof(struct step_fields, args),
    offsetof(struct step_fields, before),  offsetof(struct step_fields, after),
    offsetof(struct step_fields, updates), offsetof(struct step_fields, guards),
    offsetof(struct step_fields, claims),  offsetof(struct step_fields, clock),
    offsetof(struct step_fields, at),
};

static struct datum *field(const struct step_fields *fields, size_t index) {
    return (struct datum *)((const char *)fields + field_offsets[index]);
}

const char *event_type_name(enum event_type type) {
    static const char *const names[] = {"section", "acquire", "release", "take",
                                        "give",    "drop",    "init",    "sync",
                                        "tick",    "gap",     "end",     "elsewhere"};
    return names[type];
}

struct step_fields step_fields_copy(struct arena *arena, const struct step_fields *fields) {
    struct step_fields copy = *fields;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(field_offsets); i++)
        if (field(fields, i)->kind != DATUM_NULL)
            *field(&copy, i) = datum_copy(arena, field(fields, i));
    return copy;
}

size_t step_fields_copy_size(const struct step_fields *fields) {
    size_t size = 0;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(field_offsets); i++)
        if (field(fields, i)->kind != DATUM_NULL)
            size += datum_copy_size(field(fields, i));
    return size;
}

void step_fields_inherit(struct step_fields *release, const struct step_fields *acquire) {
    /* The release has the last word: a planned action may have turned out to be a stutter. */
    bool overruled = release->stutter ||
                     (release->action.kind != DATUM_NULL && acquire->action.kind != DATUM_NULL &&
                      !datum_identical(&release->action, &acquire->action));
    release->stutter |= acquire->stutter && release->action.kind == DATUM_NULL;
    for (size_t i = 0; i < COUNT_OF(field_offsets); i++) {
        struct datum *mine = field(release, i);
        bool part_of_plan = mine == &release->action || mine == &release->args ||
                            mine == &release->after || mine == &release->updates;
        if (mine->kind == DATUM_NULL && !(overruled && part_of_plan))
            *mine = *field(acquire, i);
    }
}
