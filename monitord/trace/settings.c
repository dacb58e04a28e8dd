#include "trace/settings.h"

#include "trace/format.h"

#include <inttypes.h>

#define AT(member) offsetof(struct trace_settings, member)

static const struct {
    const char *name, *unit;
    size_t offset;
} numbers[] = {{"skew", "nanoseconds", AT(skew)},
               {"horizon", "nanoseconds", AT(horizon)},
               {"effort", "ticks", AT(effort)},
               {"memory", "bytes", AT(memory)}};

static int64_t *number_of(const struct trace_settings *settings, size_t index) {
    return (int64_t *)((const char *)settings + numbers[index].offset);
}

bool is_settings_record(const struct datum *record) {
    return is_word(datum_get(record, "type"), "options");
}

bool trace_settings_read(const struct datum *record, struct trace_settings *settings,
                         struct error *error) {
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const struct datum *given = datum_get(record, numbers[i].name);
        if (given && (given->kind != DATUM_INT || given->integer < 0))
            return error_fail(error, "\"%s\": expected a whole number of %s", numbers[i].name,
                              numbers[i].unit);
        *number_of(settings, i) = given ? given->integer : 0;
    }
    const struct datum *keep_going = datum_get(record, "keep_going");
    if (keep_going && keep_going->kind != DATUM_BOOL)
        return error_fail(error, "\"keep_going\": expected true or false");
    settings->keep_going = keep_going && keep_going->integer;
    return true;
}

void trace_settings_write(struct text *out, const struct trace_settings *settings) {
    struct text members = {0};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (*number_of(settings, i) > 0)
            text_printf(&members, ",\"%s\":%" PRId64, numbers[i].name, *number_of(settings, i));
    if (settings->keep_going)
        text_add(&members, ",\"keep_going\":true");
    if (members.length)
        text_printf(out, "{\"type\":\"options\"%s}\n", members.bytes);
    text_free(&members);
}
