#include "wire/events.h"

#include "wire/shape.h"

#include <assert.h>

static_assert((int)GHOSTLOCK__EVENT__TYPE__END == (int)EVENT_END, "types are numbered alike");

/* A field that holds a value: where it stands in the message, and where in the event. */
struct value_field {
    const char *name;
    size_t present, bytes, datum;
    enum name_policy policy;
};

#define VALUE_FIELD(name, member, policy)                                                          \
    {                                                                                              \
        (#name), offsetof(Ghostlock__Event, has_##name), offsetof(Ghostlock__Event, name),         \
            offsetof(struct event, member), policy                                                 \
    }

static const struct value_field value_fields[] = {
    VALUE_FIELD(instance, instance, NAME_KEYS), VALUE_FIELD(action, step.action, NAME_ALL),
    VALUE_FIELD(args, step.args, NAME_KEYS),    VALUE_FIELD(before, step.before, NAME_KEYS),
    VALUE_FIELD(after, step.after, NAME_KEYS),  VALUE_FIELD(updates, step.updates, NAME_KEYS),
    VALUE_FIELD(guards, step.guards, NAME_ALL), VALUE_FIELD(claims, step.claims, NAME_KEYS),
    VALUE_FIELD(at, step.at, NAME_ALL),         VALUE_FIELD(clock, step.clock, NAME_KEYS),
};

/* Differences wrap, so that any two times have one. */
static nanos time_after(nanos base, int64_t difference) {
    return (nanos)((uint64_t)base + (uint64_t)difference);
}

static int64_t time_since(nanos base, nanos time) {
    return (int64_t)((uint64_t)time - (uint64_t)base);
}

static void read_times(const Ghostlock__Event *message, struct batch_context *context,
                       struct event *event) {
    if (message->has_time)
        event->time = context->time = time_after(context->time, message->time);
    if (message->has_release)
        event->release = time_after(context->time, message->release);
    if (message->has_opened)
        event->opened = time_after(context->time, message->opened);
}

static bool read_values(const Ghostlock__Event *message, const struct name_table *names,
                        struct arena *arena, struct event *event, struct error *error) {
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(value_fields); i++) {
        const struct value_field *field = &value_fields[i];
        if (!*(const protobuf_c_boolean *)((const char *)message + field->present))
            continue;
        const ProtobufCBinaryData *bytes = (const void *)((const char *)message + field->bytes);
        struct datum *value = (void *)((char *)event + field->datum);
        if (!wire_value_read(bytes->data, bytes->len, names, arena, value, error)) {
            error_prefix(error, "in \"%s\": ", field->name);
            return false;
        }
    }
    return true;
}

bool event_from_message(const Ghostlock__Event *message, struct batch_context *context,
                        const struct name_table *names, struct arena *batch_arena,
                        struct arena *arena, struct event *event, struct error *error) {
    read_times(message, context, event);
    if (message->has_thread && !wire_value_read(message->thread.data, message->thread.len, names,
                                                batch_arena, &context->thread, error)) {
        /* No thread may be named so: the events that inherit it are refused too. */
        context->thread = datum_empty(DATUM_ANY);
        error_prefix(error, "in \"thread\": ");
        return false;
    }
    if ((unsigned)message->type > EVENT_END)
        return error_fail(error, "there is no event of the type %d", (int)message->type);
    if (message->lost > INT64_MAX)
        return error_fail(error, "\"lost\" is too large");
    event->type = (enum event_type)message->type;
    event->thread = context->thread;
    event->lost = (int64_t)message->lost;
    event->unknown = message->unknown || (event->type == EVENT_SECTION &&
                                          event->time != TIME_NONE && event->release == TIME_NONE);
    event->step.stutter = message->stutter;
    return read_values(message, names, arena, event, error) && event_check_shape(event, error);
}

static ProtobufCBinaryData write_value(const struct datum *value, enum name_policy policy,
                                       struct name_table *names, struct arena *arena,
                                       struct text *scratch) {
    text_truncate(scratch, 0);
    wire_value_write(scratch, value, names, policy);
    return (ProtobufCBinaryData){scratch->length,
                                 arena_copy(arena, scratch->bytes, scratch->length)};
}

static void write_times(const struct event *event, struct batch_context *context,
                        Ghostlock__Event *message) {
    message->has_time = event->time != TIME_NONE;
    message->time = time_since(context->time, event->time);
    if (message->has_time)
        context->time = event->time;
    message->has_release = event->release != TIME_NONE;
    message->release = time_since(context->time, event->release);
    message->has_opened = event->opened != TIME_NONE;
    message->opened = time_since(context->time, event->opened);
}

void event_to_message(const struct event *event, struct batch_context *context,
                      struct name_table *names, struct arena *arena, struct text *scratch,
                      Ghostlock__Event *message) {
    ghostlock__event__init(message);
    message->type = (Ghostlock__Event__Type)event->type;
    message->has_type = event->type != EVENT_SECTION;
    message->has_stutter = message->stutter = event->step.stutter;
    message->has_unknown = message->unknown = event->unknown;
    message->has_lost = event->lost != 0;
    message->lost = (uint64_t)event->lost;
    write_times(event, context, message);
    if (!datum_identical(&event->thread, &context->thread)) {
        context->thread = datum_copy(arena, &event->thread);
        message->has_thread = true;
        message->thread = write_value(&event->thread, NAME_ALL, names, arena, scratch);
    }
    for (size_t i = 0; i < COUNT_OF(value_fields); i++) {
        const struct value_field *field = &value_fields[i];
        const struct datum *value = (const void *)((const char *)event + field->datum);
        if (value->kind == DATUM_NULL)
            continue;
        *(protobuf_c_boolean *)((char *)message + field->present) = true;
        *(ProtobufCBinaryData *)((char *)message + field->bytes) =
            write_value(value, field->policy, names, arena, scratch);
    }
}
