#include "event/datum.h"

#include "base/hash.h"

#include <inttypes.h>
#include <string.h>

struct datum datum_literal(const char *string) {
    return (struct datum){.kind = DATUM_STRING, .count = strlen(string), .string = string};
}

struct datum datum_string(struct arena *arena, const char *string) {
    return datum_literal(arena_strdup(arena, string));
}

/* A growing collection's capacity is the next power of two, so it need not be stored. */
static struct datum *add_entry(struct arena *arena, struct datum *collection) {
    size_t used = datum_item_count(collection);
    if ((collection->count & (collection->count - 1)) == 0) {
        struct datum *items = arena_alloc(arena, (used ? used * 2 : 2) * sizeof *items);
        if (used)
            memcpy(items, collection->items, used * sizeof *items);
        collection->items = items;
    }
    collection->count++;
    return collection->items + used;
}

void datum_push(struct arena *arena, struct datum *list, struct datum item) {
    *add_entry(arena, list) = item;
}

void datum_push_pair(struct arena *arena, struct datum *pairs, struct datum key,
                     struct datum item) {
    struct datum *pair = add_entry(arena, pairs);
    pair[0] = key;
    pair[1] = item;
}

void datum_put(struct arena *arena, struct datum *object, const char *key, struct datum item) {
    datum_push_pair(arena, object, datum_literal(key), item);
}

const struct datum *datum_get(const struct datum *object, const char *key) {
    if (!object || object->kind != DATUM_OBJECT)
        return NULL;
    struct datum wanted = datum_literal(key);
    for (size_t i = 0; i < object->count; i++)
        if (datum_identical(&object->items[2 * i], &wanted))
            return &object->items[2 * i + 1];
    return NULL;
}

int64_t datum_integer_or(const struct datum *object, const char *key, int64_t otherwise) {
    const struct datum *field = datum_get(object, key);
    return field && field->kind == DATUM_INT ? field->integer : otherwise;
}

size_t datum_array_length(const struct datum *datum) {
    return datum && datum->kind == DATUM_ARRAY ? datum->count : 0;
}

struct datum datum_copy(struct arena *arena, const struct datum *datum) {
    struct datum copy = *datum;
    size_t count = datum_item_count(datum);
    if (datum->kind == DATUM_STRING) {
        copy.string = arena_strndup(arena, datum->string, datum->count);
    } else if (count) {
        copy.items = arena_alloc(arena, count * sizeof *copy.items);
        for (size_t i = 0; i < count; i++)
            copy.items[i] = datum_copy(arena, &datum->items[i]);
    }
    return copy;
}

size_t datum_copy_size(const struct datum *datum) {
    if (datum->kind == DATUM_STRING)
        return ((size_t)datum->count + 8) & ~(size_t)7;
    size_t count = datum_item_count(datum);
    size_t size = count * sizeof *datum;
    for (size_t i = 0; i < count; i++)
        size += datum_copy_size(&datum->items[i]);
    return size;
}

uint64_t datum_hash(const struct datum *datum) {
    uint64_t hash = 0;
    switch (datum->kind) {
    case DATUM_NULL:
    case DATUM_ANY:
        return hash_pair(datum->kind, 0);
    case DATUM_BOOL:
    case DATUM_INT:
        return hash_pair(hash_word(datum->kind), (uint64_t)datum->integer);
    case DATUM_STRING:
        return hash_bytes(datum->string, datum->count);
    case DATUM_ARRAY:
    case DATUM_TUPLE:
        for (size_t i = 0; i < datum->count; i++)
            hash = hash_pair(hash, datum_hash(&datum->items[i]));
        return hash_pair(DATUM_ARRAY, hash);
    case DATUM_SET:
        for (size_t i = 0; i < datum->count; i++)
            hash += datum_hash(&datum->items[i]);
        return hash_pair(DATUM_SET, hash);
    default:
        for (size_t i = 0; i < datum->count; i++)
            hash +=
                hash_pair(datum_hash(&datum->items[2 * i]), datum_hash(&datum->items[2 * i + 1]));
        return hash_pair(DATUM_OBJECT, hash);
    }
}

bool datum_identical(const struct datum *a, const struct datum *b) {
    if (a->kind != b->kind)
        return false;
    if (a->kind <= DATUM_INT)
        return a->kind <= DATUM_ANY || a->integer == b->integer;
    if (a->count != b->count)
        return false;
    if (a->kind == DATUM_STRING)
        return memcmp(a->string, b->string, a->count) == 0;
    for (size_t i = 0; i < datum_item_count(a); i++)
        if (!datum_identical(&a->items[i], &b->items[i]))
            return false;
    return true;
}

static void print_string(struct text *out, const struct datum *datum) {
    text_add_char(out, '"');
    for (size_t i = 0; i < datum->count; i++) {
        unsigned char byte = datum->string[i];
        if (byte == '"' || byte == '\\')
            text_printf(out, "\\%c", byte);
        else if (byte == '\n')
            text_add(out, "\\n");
        else if (byte < ' ' || byte == 0x7f)
            text_printf(out, "\\x%02x", byte);
        else
            text_add_char(out, (char)byte);
    }
    text_add_char(out, '"');
}

static void print_items(struct text *out, const struct datum *datum, const char *open,
                        const char *close) {
    text_add(out, open);
    for (size_t i = 0; i < datum->count; i++) {
        text_add(out, i ? ", " : "");
        datum_print(out, &datum->items[i]);
    }
    text_add(out, close);
}

static void print_pairs(struct text *out, const struct datum *datum) {
    bool record = datum->kind == DATUM_OBJECT;
    text_add(out, record ? "[" : "(");
    for (size_t i = 0; i < datum->count; i++) {
        const struct datum *key = &datum->items[2 * i];
        if (i)
            text_add(out, record ? ", " : " @@ ");
        if (record)
            text_append(out, key->string, key->count);
        else
            datum_print(out, key);
        text_add(out, record ? " |-> " : " :> ");
        datum_print(out, key + 1);
    }
    text_add(out, record ? "]" : datum->kind == DATUM_AT ? " @@ ...)" : ")");
}

void datum_print(struct text *out, const struct datum *datum) {
    switch (datum->kind) {
    case DATUM_NULL:
        text_add(out, "null");
        break;
    case DATUM_ANY:
        text_add(out, "_");
        break;
    case DATUM_BOOL:
        text_add(out, datum->integer ? "TRUE" : "FALSE");
        break;
    case DATUM_INT:
        text_printf(out, "%" PRId64, datum->integer);
        break;
    case DATUM_STRING:
        print_string(out, datum);
        break;
    case DATUM_SET:
        print_items(out, datum, "{", "}");
        break;
    default:
        if (datum_has_pairs(datum) && datum->count)
            print_pairs(out, datum);
        else
            print_items(out, datum, "<<", ">>");
    }
}
