/* Makes values from datums. Where the shape leaves two readings open the reader makes a choice, and
 * the readings of a datum are what all the sequences of choices give. */
#include "model/reported.h"
#include "value/sequence.h"

enum { MAX_CHOICES = 8 };

struct reader {
    const struct vocabulary *words;
    unsigned choices; /* bit i is set if the ith choice takes the less likely reading */
    size_t made;
};

static value read_value(struct reader *reader, const struct datum *datum,
                        const struct shape *shape);

bool datum_is_partial(const struct datum *datum) {
    for (size_t i = 0; i < datum_item_count(datum); i++)
        if (datum_is_partial(&datum->items[i]))
            return true;
    return datum->kind == DATUM_ANY || datum->kind == DATUM_AT;
}

bool datum_holds_null(const struct datum *datum) {
    for (size_t i = 0; i < datum_item_count(datum); i++)
        if (datum_holds_null(&datum->items[i]))
            return true;
    return datum->kind == DATUM_NULL;
}

/* Whether to read as one of the `likely` kinds rather than as one of the `other`. */
static bool reads_as(struct reader *reader, const struct shape *shape, unsigned likely,
                     unsigned other) {
    unsigned kinds = shape_kinds(shape);
    if (!(kinds & likely) != !(kinds & other))
        return kinds & likely;
    size_t choice = reader->made++;
    return choice >= MAX_CHOICES || !(reader->choices >> choice & 1);
}

static value read_string(struct reader *reader, const struct datum *datum,
                         const struct shape *shape) {
    value named = vocabulary_model_value(reader->words, datum->string, datum->count);
    if (named &&
        (!reader->words->has_namesakes || reads_as(reader, shape, SHAPE_MODEL, SHAPE_NAMESAKE)))
        return named;
    return value_string(datum->string, datum->count);
}

static value read_items(struct reader *reader, const struct datum *datum, const struct shape *shape,
                        bool is_sequence) {
    value *items = nursery_values(datum->count);
    for (size_t i = 0; i < datum->count; i++) {
        const struct shape *part =
            is_sequence ? shape_image(shape, value_int((int64_t)i + 1)) : shape_member(shape);
        if (!(items[i] = read_value(reader, &datum->items[i], part)))
            return VALUE_NONE;
    }
    return is_sequence ? sequence_of(items, datum->count) : set_of(items, datum->count);
}

/* One choice serves for all the keys of an object. */
enum key_style { KEYS_UNDECIDED, KEYS_PRINTED, KEYS_LITERAL };

static value read_key(struct reader *reader, const struct datum *pairs, size_t pair,
                      const struct shape *shape, enum key_style *style) {
    const struct datum *key = &pairs->items[2 * pair];
    struct datum printed;
    if (pairs->kind != DATUM_OBJECT || *style == KEYS_LITERAL ||
        !datum_from_printed_key(key, &printed))
        return read_value(reader, key, shape);
    unsigned printable = SHAPE_INT | SHAPE_BOOL | SHAPE_SET | SHAPE_FUNCTION;
    if (*style == KEYS_UNDECIDED)
        *style = reads_as(reader, shape, printable, SHAPE_STRING) ? KEYS_PRINTED : KEYS_LITERAL;
    return read_value(reader, *style == KEYS_PRINTED ? &printed : key, shape);
}

static value read_pairs(struct reader *reader, const struct datum *datum,
                        const struct shape *shape) {
    value *pairs = nursery_values(2 * (size_t)datum->count);
    enum key_style style = KEYS_UNDECIDED;
    for (size_t i = 0; i < datum->count; i++) {
        value key = pairs[2 * i] = read_key(reader, datum, i, shape_key(shape), &style);
        if (!key)
            return VALUE_NONE;
        pairs[2 * i + 1] = read_value(reader, &datum->items[2 * i + 1], shape_image(shape, key));
        if (!pairs[2 * i + 1])
            return VALUE_NONE;
    }
    return function_of_pairs(pairs, datum->count);
}

static value read_value(struct reader *reader, const struct datum *datum,
                        const struct shape *shape) {
    switch (datum->kind) {
    case DATUM_NULL:
        return reader->words->null;
    case DATUM_BOOL:
        return value_bool(datum->integer);
    case DATUM_INT:
        return value_int(datum->integer);
    case DATUM_STRING:
        return read_string(reader, datum, shape);
    case DATUM_ARRAY:
        return read_items(reader, datum, shape, reads_as(reader, shape, SHAPE_FUNCTION, SHAPE_SET));
    case DATUM_SET:
    case DATUM_TUPLE:
        return read_items(reader, datum, shape, datum->kind == DATUM_TUPLE);
    case DATUM_OBJECT:
    case DATUM_MAP:
        return read_pairs(reader, datum, shape);
    default:
        return VALUE_NONE;
    }
}

value datum_read(const struct vocabulary *words, const struct datum *datum,
                 const struct shape *shape, bool *sure) {
    if (datum->kind == DATUM_INT)
        return value_int(datum->integer);
    struct reader reader = {.words = words};
    value likeliest = read_value(&reader, datum, shape);
    if (reader.made)
        *sure = false;
    return likeliest;
}

/* Moves to the next sequence of choices, depth first. */
static bool choose_again(struct reader *reader) {
    while (reader->made) {
        unsigned last = 1U << --reader->made;
        reader->choices ^= last;
        if (reader->choices & last) {
            reader->made = 0;
            return true;
        }
    }
    return false;
}

value datum_readings(const struct vocabulary *words, const struct datum *datum,
                     const struct shape *shape) {
    struct reader reader = {.words = words};
    struct value_list readings = {0};
    do {
        value reading = read_value(&reader, datum, shape);
        if (!reading || reader.made > MAX_CHOICES)
            return VALUE_NONE;
        value_list_push(&readings, reading);
    } while (choose_again(&reader));
    return set_of(readings.items, readings.count);
}

static value overlay_key(const struct vocabulary *words, const struct datum *image,
                         const struct shape *shape, value function, value key) {
    value changed =
        datum_overlay(words, image, shape_image(shape, key), function_find(function, key));
    if (!changed)
        return function;
    return function_is_lazy(function) ? function_except(function, key, changed)
                                      : function_put(function, key, changed);
}

value datum_overlay(const struct vocabulary *words, const struct datum *datum,
                    const struct shape *shape, value base) {
    if (base && datum_matches(words, datum, base))
        return base;
    struct reader reader = {.words = words};
    value whole = read_value(&reader, datum, shape);
    if (whole || !base || !value_is_function(base) || datum->kind == DATUM_SET)
        return whole ? whole : base;
    enum key_style style = KEYS_UNDECIDED;
    bool has_pairs = datum_has_pairs(datum);
    for (size_t i = 0; i < datum->count; i++) {
        value key = has_pairs ? read_key(&reader, datum, i, shape_key(shape), &style)
                              : value_int((int64_t)i + 1);
        if (key)
            base = overlay_key(words, &datum->items[has_pairs ? 2 * i + 1 : i], shape, base, key);
    }
    return base;
}
