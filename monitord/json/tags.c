/* Turns parts of a plain document into values. */
#include "base/table.h"
#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

#include <string.h>

static const struct tag {
    const char *name;
    enum datum_kind kind;
    const char *content;
} tags[] = {
    {"#set", DATUM_SET, "an array"},
    {"#tup", DATUM_TUPLE, "an array"},
    {"#map", DATUM_MAP, "an array of [key, value] pairs"},
    {"#at", DATUM_AT, "an array of [key, value] pairs"},
    {"#bigint", DATUM_INT, "a string of digits"},
    {"#any", DATUM_ANY, "true"},
};

static const struct tag *find_tag(const struct datum *key) {
    if (key->string[0] != '#')
        return NULL;
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        if (strlen(tags[i].name) == key->count && strcmp(tags[i].name, key->string) == 0)
            return &tags[i];
    return NULL;
}

bool json_is_tag(const struct datum *key) {
    return find_tag(key) != NULL;
}

static bool refuse_numeral(const struct datum *numeral, struct error *error) {
    int64_t unused;
    if (numeral_read(numeral->string, numeral->count, 0, &unused) == NUMERAL_FRACTION)
        return error_fail(error, "%.64s is a fraction, and a model has only integers",
                          numeral->string);
    return error_fail(error, "%.64s does not fit a 64-bit integer", numeral->string);
}

static bool same_key(const void *a, const void *b) {
    return datum_identical(a, b);
}

static const struct datum *repeated_key(const struct datum *pairs) {
    enum { FEW = 12 };
    const struct datum *repeated = NULL;
    struct table seen = {0};
    for (size_t i = 0; i < pairs->count && !repeated; i++) {
        struct datum *key = &pairs->items[2 * i];
        if (pairs->count <= FEW) {
            for (size_t j = 0; j < i && !repeated; j++)
                repeated = datum_identical(key, &pairs->items[2 * j]) ? key : NULL;
        } else {
            uint64_t hash = datum_hash(key);
            repeated = table_find(&seen, hash, same_key, key);
            table_add(&seen, hash, key);
        }
    }
    table_free(&seen);
    return repeated;
}

static bool check_keys(const struct datum *pairs, struct error *error) {
    const struct datum *key = pairs->count > 1 ? repeated_key(pairs) : NULL;
    if (!key)
        return true;
    struct text name = {0};
    json_write(&name, key);
    error_set(error, "the key %.*s is given twice", utf8_fit(name.bytes, 100), name.bytes);
    text_free(&name);
    return false;
}

/* [[k, v], ...] becomes k, v, ... */
static bool flatten_pairs(struct datum *list, struct arena *arena) {
    struct datum *items = arena_alloc(arena, 2 * (size_t)list->count * sizeof *items);
    for (size_t i = 0; i < list->count; i++) {
        const struct datum *pair = &list->items[i];
        if (pair->kind != DATUM_ARRAY || pair->count != 2)
            return false;
        memcpy(&items[2 * i], pair->items, 2 * sizeof *items);
    }
    list->items = items;
    return true;
}

static bool read_bigint(struct datum *content, struct arena *arena) {
    int64_t unused;
    if (content->kind != DATUM_STRING)
        return content->kind == DATUM_INT || json_is_numeral(content);
    if (numeral_read(content->string, content->count, 0, &unused) == NUMERAL_MALFORMED)
        return false;
    *content = numeral_datum(arena, content->string, content->count);
    return true;
}

/* Makes what stands after the tag into the tagged value, leaving its items plain. */
static bool read_content(const struct tag *tag, struct datum *content, struct arena *arena) {
    if (tag->kind == DATUM_INT)
        return read_bigint(content, arena);
    if (tag->kind == DATUM_ANY) {
        bool is_true = content->kind == DATUM_BOOL && content->integer;
        *content = datum_empty(DATUM_ANY);
        return is_true;
    }
    if (content->kind != DATUM_ARRAY)
        return false;
    content->kind = tag->kind;
    return !datum_has_pairs(content) || flatten_pairs(content, arena);
}

static bool untag(struct datum *object, struct arena *arena, struct error *error) {
    const struct tag *tag = NULL;
    for (size_t i = 0; i < object->count && !tag; i++)
        tag = find_tag(&object->items[2 * i]);
    if (!tag)
        return true;
    if (object->count > 1)
        return error_fail(error, "%s must be the only key of its object", tag->name);
    struct datum content = object->items[1];
    if (!read_content(tag, &content, arena))
        return error_fail(error, "%s takes %s", tag->name, tag->content);
    *object = content;
    return true;
}

static bool read_value(struct datum *part, int depth, struct arena *arena, struct error *error) {
    if (part->kind == DATUM_OBJECT && !untag(part, arena, error))
        return false;
    if (json_is_numeral(part))
        return refuse_numeral(part, error);
    if (part->kind == DATUM_STRING)
        return utf8_is_valid(part->string, part->count) ||
               error_fail(error, "a string is not valid UTF-8: save the text as UTF-8");
    if (part->kind >= DATUM_ARRAY && depth == DATUM_MAX_DEPTH)
        return error_fail(error, "a value is nested more than %d deep", DATUM_MAX_DEPTH);
    for (size_t i = 0; i < datum_item_count(part); i++)
        if (!read_value(&part->items[i], depth + 1, arena, error))
            return false;
    return !datum_has_pairs(part) || check_keys(part, error);
}

bool json_read_tags(struct datum *part, struct arena *arena, struct error *error) {
    return read_value(part, 0, arena, error);
}

const char *json_kind_name(const struct datum *datum) {
    static const char *const names[] = {
        [DATUM_NULL] = "null",      [DATUM_ANY] = "#any",        [DATUM_BOOL] = "a boolean",
        [DATUM_INT] = "an integer", [DATUM_STRING] = "a string", [DATUM_ARRAY] = "an array",
        [DATUM_SET] = "a #set",     [DATUM_TUPLE] = "a #tup",    [DATUM_OBJECT] = "an object",
        [DATUM_MAP] = "a #map",     [DATUM_AT] = "an #at"};
    return json_is_numeral(datum) ? "a number that is no 64-bit integer" : names[datum->kind];
}
