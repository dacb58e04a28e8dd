/* Values as datums. */
#include "value/internal.h"
#include "value/print.h"

enum { MAX_LISTED_RANGE = 1000, DESCRIPTION_LIMIT = 1000 };

struct conversion {
    struct arena *arena;
    size_t items_left;
    unsigned depth;
};

static struct datum convert(struct conversion *conversion, value v);

static struct datum copy_bytes(struct arena *arena, const char *bytes, size_t length) {
    return (struct datum){DATUM_STRING, (uint32_t)length,
                          .string = arena_strndup(arena, bytes, length)};
}

static struct datum convert_text(struct arena *arena, value v) {
    struct string_buffer buffer;
    size_t length;
    const char *bytes = value_bytes(v, &buffer, &length);
    return copy_bytes(arena, bytes, length);
}

static struct datum convert_description(struct arena *arena, value v) {
    struct text text = {0};
    value_print(&text, v, DESCRIPTION_LIMIT);
    struct datum description = copy_bytes(arena, text_string(&text), text.length);
    text_free(&text);
    return description;
}

static bool take_item(struct conversion *conversion) {
    if (!conversion->items_left)
        return false;
    conversion->items_left--;
    return true;
}

static struct datum convert_items(struct conversion *conversion, value v, enum datum_kind kind) {
    struct datum list = datum_empty(kind);
    size_t count = kind == DATUM_SET ? set_size(v) : function_size(v);
    for (size_t i = 0; i < count; i++) {
        if (!take_item(conversion)) {
            datum_push(conversion->arena, &list, datum_literal("..."));
            break;
        }
        value item = kind == DATUM_SET ? set_at(v, i) : function_image_at(v, i);
        datum_push(conversion->arena, &list, convert(conversion, item));
    }
    return list;
}

/* An object with such a key would be read back as a tagged value. */
static bool has_tag_like_key(value record) {
    struct string_buffer buffer;
    for (size_t i = 0, count = function_size(record); i < count; i++)
        if (value_bytes(function_key_at(record, i), &buffer, NULL)[0] == '#')
            return true;
    return false;
}

static struct datum convert_pairs(struct conversion *conversion, value v) {
    bool is_object = value_is_record(v) && !has_tag_like_key(v);
    struct datum pairs = datum_empty(is_object ? DATUM_OBJECT : DATUM_MAP);
    for (size_t i = 0, count = function_size(v); i < count; i++) {
        if (!take_item(conversion)) {
            datum_push_pair(conversion->arena, &pairs, datum_literal("..."), datum_literal("..."));
            break;
        }
        struct datum key = convert(conversion, function_key_at(v, i));
        datum_push_pair(conversion->arena, &pairs, key,
                        convert(conversion, function_image_at(v, i)));
    }
    return pairs;
}

static bool is_listed(value collection) {
    if (value_has_form(collection, FORM_RANGE))
        return set_size_bound(collection) <= MAX_LISTED_RANGE;
    return !function_is_lazy(collection) && !value_has_form(collection, FORM_LAZY_SET);
}

static struct datum convert(struct conversion *conversion, value v) {
    if (value_is_bool(v))
        return datum_bool(v == VALUE_TRUE);
    if (value_is_int(v))
        return datum_int(value_as_int(v));
    if (value_is_string(v) || value_is_model(v))
        return convert_text(conversion->arena, v);
    if (!is_listed(v))
        return convert_description(conversion->arena, v);
    if (conversion->depth >= DATUM_MAX_DEPTH - 16) /* the caller nests it in a finding */
        return datum_literal("...");
    conversion->depth++;
    struct datum datum = value_is_set(v)        ? convert_items(conversion, v, DATUM_SET)
                         : value_is_sequence(v) ? convert_items(conversion, v, DATUM_ARRAY)
                                                : convert_pairs(conversion, v);
    conversion->depth--;
    return datum;
}

struct datum value_to_datum(struct arena *arena, value v, size_t limit) {
    struct value_limits limits = value_set_limits((struct value_limits){0});
    struct conversion conversion = {.arena = arena, .items_left = limit};
    struct datum datum = v ? convert(&conversion, v) : datum_empty(DATUM_NULL);
    value_set_limits(limits);
    return datum;
}
