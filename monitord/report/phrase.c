#include "report/phrase.h"

#include "trace/timestamp.h"

#include <inttypes.h>
#include <stdio.h>

const struct datum *member_of(const struct datum *object, const char *key) {
    const struct datum *member = datum_get(object, key);
    return member && member->kind != DATUM_NULL ? member : NULL;
}

int64_t number_of(const struct datum *object, const char *key) {
    const struct datum *member = datum_get(object, key);
    return member && (member->kind == DATUM_INT || member->kind == DATUM_BOOL) ? member->integer
                                                                               : 0;
}

const char *string_of(const struct datum *object, const char *key) {
    const struct datum *member = datum_get(object, key);
    return member && member->kind == DATUM_STRING ? member->string : "";
}

size_t items_of(const struct datum *list) {
    return list && !datum_has_pairs(list) ? datum_item_count(list) : 0;
}

size_t pairs_of(const struct datum *object) {
    return object && datum_has_pairs(object) ? object->count : 0;
}

void say_after(struct text *out, const char *separator) {
    if (out->length)
        text_add(out, separator);
}

void say_plainly(struct text *out, const struct datum *datum) {
    if (datum && datum->kind == DATUM_STRING)
        text_append(out, datum->string, datum->count);
    else if (datum)
        datum_print(out, datum);
}

void say_list(struct text *out, const struct datum *list) {
    for (size_t i = 0; i < items_of(list); i++) {
        text_add(out, i ? ", " : "");
        say_plainly(out, &list->items[i]);
    }
}

void say_bindings(struct text *out, const struct datum *object) {
    for (size_t i = 0; i < pairs_of(object); i++) {
        text_add(out, i ? ", " : "");
        say_plainly(out, &object->items[2 * i]);
        text_add(out, " = ");
        datum_print(out, &object->items[2 * i + 1]);
    }
}

static void say_change(struct text *out, struct text *path, const struct datum *value) {
    if (value->kind != DATUM_AT) {
        say_after(out, ", ");
        text_printf(out, "%s = ", text_string(path));
        datum_print(out, value);
        return;
    }
    size_t length = path->length;
    for (size_t i = 0; i < value->count; i++) {
        text_add_char(path, '[');
        datum_print(path, &value->items[2 * i]);
        text_add_char(path, ']');
        say_change(out, path, &value->items[2 * i + 1]);
        text_truncate(path, length);
    }
}

void say_changes(struct text *out, const struct datum *object) {
    for (size_t i = 0; i < pairs_of(object); i++) {
        struct text path = {0};
        say_plainly(&path, &object->items[2 * i]);
        say_change(out, &path, &object->items[2 * i + 1]);
        text_free(&path);
    }
}

void say_count(struct text *out, int64_t count, const char *noun) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRId64, count);
    for (int i = 0; i < length; i++) {
        if (i > (count < 0) && (length - i) % 3 == 0)
            text_add_char(out, ',');
        text_add_char(out, digits[i]);
    }
    if (noun)
        text_printf(out, " %s%s", noun, count == 1 ? "" : "s");
}

void say_time(struct text *out, const struct datum *time) {
    const nanos year_2000 = 946684800 * SECOND;
    if (time && time->kind == DATUM_INT && time->integer >= year_2000) {
        timestamp_print(out, time->integer);
    } else if (time) {
        text_add(out, "time ");
        say_plainly(out, time);
    }
}

void say_span(struct text *out, const struct datum *span) {
    bool has_steps = member_of(span, "steps");
    if (has_steps)
        say_count(out, number_of(span, "steps"), "step");
    if (member_of(span, "time")) {
        text_add(out, has_steps ? " and " : "");
        duration_print(out, number_of(span, "time"));
    }
}

void say_step(struct text *out, const struct datum *object) {
    const struct datum *action = member_of(object, "action"), *args = member_of(object, "args");
    if (number_of(object, "stutter"))
        text_add(out, "(stutter)");
    else if (action)
        say_plainly(out, action);
    else
        text_add(out, "(any action)");
    for (size_t i = 0; i < items_of(args); i++) {
        text_add(out, i ? ", " : "(");
        datum_print(out, &args->items[i]);
    }
    text_add(out, items_of(args) ? ")" : "");
}

void say_who(struct text *out, const struct datum *object) {
    const struct datum *node = member_of(object, "node"), *thread = member_of(object, "thread");
    text_add(out, node ? "node " : "");
    say_plainly(out, node);
    text_add(out, !thread ? "" : node ? ", thread " : "thread ");
    say_plainly(out, thread);
}

void say_place(struct text *out, const struct datum *object) {
    if (!member_of(object, "file"))
        return;
    say_plainly(out, member_of(object, "file"));
    if (number_of(object, "line"))
        text_printf(out, ":%" PRId64, number_of(object, "line"));
    if (number_of(object, "column"))
        text_printf(out, ":%" PRId64, number_of(object, "column"));
}
