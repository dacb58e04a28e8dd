#include "wire/values.h"

#include "base/hash.h"
#include "wire_format.h"
#include "json/utf8.h"

#include <assert.h>

static_assert((int)WIRE_MAX_DEPTH == (int)DATUM_MAX_DEPTH, "each format carries the same values");
static_assert(WIRE_AT - WIRE_ARRAY == DATUM_AT - DATUM_ARRAY, "collections are listed alike");

/* A byte can stand for a long name, which whoever keeps the value will copy. */
enum { SPELT_OUT_LIMIT = 4 * WIRE_MAX_FRAME };

/* A string that is not UTF-8 is read as Latin-1, so that any bytes can be reported. */
static struct datum read_string(struct arena *arena, const uint8_t *bytes, size_t length) {
    const char *string = (const char *)bytes;
    struct text converted = {0};
    if (!utf8_is_valid(string, length)) {
        for (size_t i = 0; i < length; i++)
            utf8_append(&converted, bytes[i]);
        string = converted.bytes;
        length = converted.length;
    }
    string = arena_strndup(arena, string, length);
    text_free(&converted);
    return (struct datum){.kind = DATUM_STRING, .count = (uint32_t)length, .string = string};
}

bool name_table_add(struct name_table *table, const uint8_t *bytes, size_t length,
                    struct error *error) {
    if (length > WIRE_MAX_NAME_SIZE)
        return error_fail(error, "a name has %zu bytes, and the limit is %d", length,
                          WIRE_MAX_NAME_SIZE);
    if (table->names.count == WIRE_MAX_NAMES)
        return error_fail(error, "a connection may define at most %d names", WIRE_MAX_NAMES);
    vector_push(&table->names, read_string(&table->arena, bytes, length));
    return true;
}

void name_table_free(struct name_table *table) {
    vector_free(&table->names);
    arena_free(&table->arena);
    table_free(&table->index);
}

struct reading {
    const uint8_t *at, *end;
    size_t unpromised; /* each value takes a byte, so collections can promise only so many */
    size_t named;      /* bytes that names have stood for */
    const struct name_table *table;
    struct arena *arena;
    struct error *error;
};

static bool cut_short(struct reading *reading) {
    return error_fail(reading->error, "the value is cut short");
}

static bool read_constant(struct reading *reading, uint64_t number, struct datum *value) {
    if (number > WIRE_TRUE)
        return error_fail(reading->error, "the value has an unknown constant");
    *value = number >= WIRE_FALSE ? datum_bool(number == WIRE_TRUE)
                                  : datum_empty(number == WIRE_ANY ? DATUM_ANY : DATUM_NULL);
    return true;
}

static bool read_name(struct reading *reading, uint64_t index, struct datum *value) {
    if (index >= reading->table->names.count)
        return error_fail(reading->error, "name %ju was never defined", (uintmax_t)index);
    *value = reading->table->names.items[index];
    reading->named += value->count;
    if (reading->named > SPELT_OUT_LIMIT)
        return error_fail(reading->error, "its names stand for over %d bytes", SPELT_OUT_LIMIT);
    return true;
}

static int compare_keys(const void *a, const void *b) {
    const struct datum *first = a, *second = b;
    if (first->count != second->count)
        return first->count < second->count ? -1 : 1;
    return memcmp(first->string, second->string, first->count);
}

static bool check_keys(struct reading *reading, const struct datum *object) {
    for (size_t i = 0; i < object->count; i++)
        if (object->items[2 * i].kind != DATUM_STRING)
            return error_fail(reading->error, "an object's key is not a string");
    if (object->count < 2)
        return true;
    struct datum *keys = arena_alloc(reading->arena, object->count * sizeof *keys);
    for (size_t i = 0; i < object->count; i++)
        keys[i] = object->items[2 * i];
    qsort(keys, object->count, sizeof *keys, compare_keys);
    for (size_t i = 1; i < object->count; i++)
        if (!compare_keys(&keys[i - 1], &keys[i]))
            return error_fail(reading->error, "the key \"%.*s\" is given twice",
                              utf8_fit(keys[i].string, 80), keys[i].string);
    return true;
}

static bool read_value(struct reading *reading, struct datum *value, int depth);

static bool read_collection(struct reading *reading, enum wire_kind kind, uint64_t count,
                            struct datum *value, int depth) {
    if (kind > WIRE_AT)
        return error_fail(reading->error, "the value has the unknown kind %d", (int)kind);
    if (depth == WIRE_MAX_DEPTH)
        return error_fail(reading->error, "values may nest at most %d deep", WIRE_MAX_DEPTH);
    uint64_t items = count << (kind >= WIRE_OBJECT);
    if (items > reading->unpromised)
        return cut_short(reading);
    reading->unpromised -= items;
    *value = (struct datum){.kind = DATUM_ARRAY + (kind - WIRE_ARRAY), .count = (uint32_t)count};
    value->items = arena_alloc(reading->arena, items * sizeof *value->items);
    for (size_t i = 0; i < items; i++)
        if (!read_value(reading, &value->items[i], depth + 1))
            return false;
    return kind != WIRE_OBJECT || check_keys(reading, value);
}

static bool read_value(struct reading *reading, struct datum *value, int depth) {
    uint64_t head;
    if (!wire_get_varint(&reading->at, reading->end, &head))
        return cut_short(reading);
    uint64_t number = head >> WIRE_KIND_BITS;
    switch (head & WIRE_KIND_MASK) {
    case WIRE_CONSTANT:
        return read_constant(reading, number, value);
    case WIRE_WIDE_INT:
        if (!wire_get_varint(&reading->at, reading->end, &number))
            return cut_short(reading);
        /* fall through */
    case WIRE_INT:
        *value = datum_int(wire_unzigzag(number));
        return true;
    case WIRE_STRING:
        if (number > (size_t)(reading->end - reading->at))
            return cut_short(reading);
        *value = read_string(reading->arena, reading->at, number);
        reading->at += number;
        return true;
    case WIRE_NAME:
        return read_name(reading, number, value);
    default:
        return read_collection(reading, head & WIRE_KIND_MASK, number, value, depth);
    }
}

bool wire_value_read(const uint8_t *bytes, size_t length, const struct name_table *table,
                     struct arena *arena, struct datum *value, struct error *error) {
    if (!length)
        return error_fail(error, "the value is empty");
    struct reading reading = {bytes, bytes + length, length, 0, table, arena, error};
    if (!read_value(&reading, value, 0))
        return false;
    return reading.at == reading.end || error_fail(error, "bytes follow the value");
}

struct indexed_name {
    struct datum string;
    size_t place;
};

static bool is_name(const void *item, const void *string) {
    return !compare_keys(&((const struct indexed_name *)item)->string, string);
}

/* NULL if the string can have no place in the table. */
static const struct indexed_name *find_name(struct name_table *table, const struct datum *string) {
    if (!table || string->count > WIRE_MAX_NAME_SIZE)
        return NULL;
    uint64_t hash = hash_bytes(string->string, string->count);
    struct indexed_name *name = table_find(&table->index, hash, is_name, string);
    if (name || table->names.count == WIRE_MAX_NAMES)
        return name;
    name = arena_alloc(&table->arena, sizeof *name);
    *name = (struct indexed_name){datum_copy(&table->arena, string), table->names.count};
    vector_push(&table->names, name->string);
    table_add(&table->index, hash, name);
    return name;
}

static void write_head(struct text *out, enum wire_kind kind, uint64_t number) {
    uint8_t head[WIRE_VARINT_SIZE];
    text_append(out, (char *)head, (size_t)(wire_put_head(head, kind, number) - head));
}

static void write_int(struct text *out, int64_t integer) {
    uint8_t bytes[1 + WIRE_VARINT_SIZE];
    text_append(out, (char *)bytes, (size_t)(wire_put_int(bytes, integer) - bytes));
}

static void write_string(struct text *out, const struct datum *string, struct name_table *table) {
    const struct indexed_name *name = find_name(table, string);
    write_head(out, name ? WIRE_NAME : WIRE_STRING, name ? name->place : string->count);
    if (!name)
        text_append(out, string->string, string->count);
}

void wire_value_write(struct text *out, const struct datum *value, struct name_table *table,
                      enum name_policy policy) {
    switch (value->kind) {
    case DATUM_NULL:
    case DATUM_ANY:
        write_head(out, WIRE_CONSTANT, value->kind == DATUM_ANY ? WIRE_ANY : WIRE_NULL);
        break;
    case DATUM_BOOL:
        write_head(out, WIRE_CONSTANT, value->integer ? WIRE_TRUE : WIRE_FALSE);
        break;
    case DATUM_INT:
        write_int(out, value->integer);
        break;
    case DATUM_STRING:
        write_string(out, value, policy == NAME_ALL ? table : NULL);
        break;
    default:
        write_head(out, WIRE_ARRAY + (value->kind - DATUM_ARRAY), value->count);
        for (size_t i = 0; i < datum_item_count(value); i++) {
            bool is_key = value->kind == DATUM_OBJECT && i % 2 == 0;
            wire_value_write(out, &value->items[i], table, is_key ? NAME_ALL : policy);
        }
    }
}
