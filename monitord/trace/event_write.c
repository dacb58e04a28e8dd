/* An event becomes a line of JSON. */
#include "trace/event_json.h"
#include "trace/fields.h"
#include "json/json.h"

static struct datum integer_unless(int64_t integer, int64_t absent) {
    return integer == absent ? datum_empty(DATUM_NULL) : datum_int(integer);
}

static struct datum flag(bool set) {
    return set ? datum_bool(true) : datum_empty(DATUM_NULL);
}

void event_to_json(struct text *out, const struct event *event) {
    const struct step_fields *step = &event->step;
    const struct datum none = {0};
    bool is_section = event->type == EVENT_SECTION;
    bool never_released = is_section && event->time != TIME_NONE && event->release == TIME_NONE;
    const struct {
        enum field field;
        struct datum value;
    } members[] = {
        {FIELD_TYPE, is_section ? none : datum_literal(event_type_name(event->type))},
        {FIELD_NODE, event->node},
        {FIELD_THREAD, event->thread},
        {FIELD_INSTANCE, event->instance},
        {FIELD_RUN, integer_unless((int64_t)event->run, 0)},
        {FIELD_SEQ, integer_unless(event->seq, SEQ_NONE)},
        {is_section ? FIELD_ACQUIRE : FIELD_TIME, integer_unless(event->time, TIME_NONE)},
        {FIELD_OPENED, integer_unless(event->opened, TIME_NONE)},
        {FIELD_RELEASE, integer_unless(event->release, TIME_NONE)},
        {FIELD_UNKNOWN, flag(event->unknown && !never_released)},
        {FIELD_STUTTER, flag(step->stutter)},
        {FIELD_ACTION, step->action},
        {FIELD_ARGS, step->args},
        {FIELD_BEFORE, step->before},
        {FIELD_AFTER, step->after},
        {FIELD_STATE, step->after},
        {FIELD_UPDATES, step->updates},
        {FIELD_GUARDS, step->guards},
        {FIELD_GUARD, step->guards.count ? step->guards.items[0] : none},
        {FIELD_CLAIMS, step->claims},
        {FIELD_CLOCK, step->clock},
        {FIELD_AT, step->at},
        {FIELD_LOST, integer_unless(event->lost, 0)},
        {FIELD_CLOCK_ERROR, integer_unless(event->clock_error, 0)},
    };
    const char *separator = "\"";
    text_add_char(out, '{');
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        if (members[i].value.kind == DATUM_NULL || !field_applies(members[i].field, event->type))
            continue;
        text_add(out, separator);
        text_add(out, field_name(members[i].field));
        text_add(out, "\":");
        json_write(out, &members[i].value);
        separator = ",\"";
    }
    text_add_char(out, '}');
}
