#include "wire/shape.h"

typedef bool shape(const struct datum *value);

static bool is_string(const struct datum *value) {
    return value && value->kind == DATUM_STRING;
}

static bool is_count(const struct datum *value) {
    return value->kind == DATUM_INT && value->integer >= 0;
}

static bool is_name(const struct datum *value) {
    return is_string(value) || value->kind == DATUM_INT;
}

static bool is_array(const struct datum *value) {
    return value && value->kind == DATUM_ARRAY;
}

static bool is_object(const struct datum *value) {
    return value->kind == DATUM_OBJECT;
}

static bool is_array_of(const struct datum *value, shape *fits) {
    bool good = is_array(value);
    for (size_t i = 0; good && i < value->count; i++)
        good = fits(&value->items[i]);
    return good;
}

static bool is_object_of(const struct datum *value, shape *fits) {
    bool good = is_object(value);
    for (size_t i = 0; good && i < value->count; i++)
        good = fits(&value->items[2 * i + 1]);
    return good;
}

static bool is_claim(const struct datum *value) {
    return datum_get(value, "guard") && is_string(datum_get(value, "predicate")) &&
           is_array(datum_get(value, "args"));
}

static bool is_claims(const struct datum *value) {
    return is_array_of(value, is_claim);
}

static bool is_update(const struct datum *value) {
    return is_string(datum_get(value, "op")) && is_array(datum_get(value, "path")) &&
           is_array(datum_get(value, "args"));
}

static bool is_update_list(const struct datum *value) {
    return is_array_of(value, is_update);
}

static bool is_updates(const struct datum *value) {
    return is_object_of(value, is_update_list);
}

static bool is_clock(const struct datum *value) {
    return is_object_of(value, is_count);
}

static inline bool expect(const struct datum *value, shape *fits, const char *complaint,
                          struct error *error) {
    return value->kind == DATUM_NULL || fits(value) || error_fail(error, "%s", complaint);
}

static bool check_fields(const struct event *event, struct error *error) {
    const struct step_fields *step = &event->step;
    return expect(&event->node, is_name, "\"node\" must be a string or an integer", error) &&
           expect(&event->thread, is_name, "\"thread\" must be a string or an integer", error) &&
           expect(&event->instance, is_name, "\"instance\" must be a string or an integer",
                  error) &&
           expect(&step->action, is_string, "\"action\" must be a string", error) &&
           expect(&step->args, is_array, "\"args\" must be an array", error) &&
           expect(&step->before, is_object, "\"before\" must be an object", error) &&
           expect(&step->after, is_object, "\"after\" must be an object", error) &&
           expect(&step->updates, is_updates,
                  "\"updates\" must give each variable an array of {op, path, args}", error) &&
           expect(&step->guards, is_array, "\"guards\" must be an array", error) &&
           expect(&step->claims, is_claims,
                  "\"claims\" must be an array of {guard, predicate, args}", error) &&
           expect(&step->clock, is_clock, "\"clock\" must be an object of counts", error) &&
           expect(&step->at, is_string, "\"at\" must be a string", error);
}

static bool check_times(const struct event *event, struct error *error) {
    if (event->time == TIME_NEVER || event->release == TIME_NEVER || event->opened == TIME_NEVER)
        return error_fail(error, "a time is out of range");
    if (event->release != TIME_NONE && (event->type != EVENT_SECTION || event->time == TIME_NONE))
        return error_fail(error, "only a section with an acquire time can have a \"release\"");
    nanos first = event->type == EVENT_RELEASE ? TIME_NONE : event->time;
    nanos last = event->type == EVENT_RELEASE ? event->time : event->release;
    if (last == TIME_NONE)
        last = TIME_NEVER;
    if (last < first)
        return error_fail(error, "the release is before the acquire");
    return event->opened == TIME_NONE ||
           (event->time != TIME_NONE && first <= event->opened && event->opened <= last) ||
           error_fail(error, "\"opened\" lies outside the section");
}

static bool check_needs(const struct event *event, struct error *error) {

    switch (event->type) {
    case EVENT_TAKE:
    case EVENT_GIVE:
    case EVENT_DROP:
        return event->step.guards.count == 1 ||
               error_fail(error, "a %s needs one guard", event_type_name(event->type));
    case EVENT_SYNC:
        return is_object(&event->step.after) || error_fail(error, "a sync needs a state");
    case EVENT_TICK:
        return event->time != TIME_NONE || error_fail(error, "a tick needs a time");
    default:
        return !event->step.stutter ||
               (event->step.action.kind == DATUM_NULL && !event->step.args.count) ||
               error_fail(error, "a stutter can have no action or arguments");
    }
}

bool event_check_shape(const struct event *event, struct error *error) {
    return check_fields(event, error) && check_times(event, error) && check_needs(event, error);
}
