/* Whether a datum may stand for a value. A value of another kind is a mismatch, never a failure. */
#include "model/reported.h"
#include "value/sequence.h"

#include <string.h>

/* Up to this size a set is searched by matching each member. */
enum { SCANNED_MAX = 8 };

static bool spells(const struct datum *string, value v) {
    if (!value_is_string(v) && !value_is_model(v))
        return false;
    struct string_buffer buffer;
    size_t length;
    const char *bytes = value_bytes(v, &buffer, &length);
    return length == string->count && memcmp(bytes, string->string, length) == 0;
}

static void offer(value set, value candidate, struct value_list *found) {
    if (set_contains(set, candidate))
        value_list_push(found, candidate);
}

void datum_find_members(const struct vocabulary *words, const struct datum *datum, value set,
                        struct value_list *found) {
    if (datum->kind == DATUM_INT) {
        offer(set, value_int(datum->integer), found);
        return;
    }
    if (datum->kind == DATUM_STRING) {
        offer(set, value_string(datum->string, datum->count), found);
        offer(set, value_model(datum->string, datum->count), found);
        return;
    }
    value readings =
        set_size_bound(set) > SCANNED_MAX ? datum_readings(words, datum, NULL) : VALUE_NONE;
    struct value_iterator each = set_iterate(readings ? readings : set);
    for (value candidate; (candidate = iterator_next(&each));) {
        value_spend(1);
        if (readings ? set_contains(set, candidate) : datum_matches(words, datum, candidate))
            value_list_push(found, candidate);
    }
}

void datum_find_keys(const struct vocabulary *words, const struct datum *pairs, size_t pair,
                     value domain, struct value_list *found) {
    const struct datum *key = &pairs->items[2 * pair];
    size_t known = found->count;
    datum_find_members(words, key, domain, found);
    struct datum printed;
    if (found->count == known && pairs->kind == DATUM_OBJECT &&
        datum_from_printed_key(key, &printed))
        datum_find_members(words, &printed, domain, found);
}

static bool matches_sequence(const struct vocabulary *words, const struct datum *datum, value v) {
    if (!value_is_sequence(v) || sequence_length(v) != datum->count)
        return false;
    value_spend(datum->count);
    struct value_iterator items = sequence_iterate(v);
    for (size_t i = 0; i < datum->count; i++)
        if (!datum_matches(words, &datum->items[i], iterator_next(&items)))
            return false;
    return true;
}

/* Each item must be a member and each member an item; items may repeat. */
static bool matches_set(const struct vocabulary *words, const struct datum *datum, value v) {
    if (!value_is_set(v) || !set_is_finite(v) || set_size(v) > datum->count)
        return false;
    struct value_list found = {0};
    for (size_t i = 0; i < datum->count; i++) {
        size_t known = found.count;
        datum_find_members(words, &datum->items[i], v, &found);
        if (found.count == known)
            return false;
    }
    return !found.count || set_size(set_of(found.items, found.count)) == set_size(v);
}

static bool matches_pair(const struct vocabulary *words, const struct datum *pairs, size_t pair,
                         value function, struct value_list *keys) {
    size_t first = keys->count;
    datum_find_keys(words, pairs, pair, function_domain(function), keys);
    for (size_t i = first; i < keys->count; i++)
        if (datum_matches(words, &pairs->items[2 * pair + 1],
                          function_apply(function, keys->items[i])))
            return true;
    return false;
}

static bool matches_pairs(const struct vocabulary *words, const struct datum *datum, value v) {
    bool whole = datum->kind != DATUM_AT;
    if (!value_is_function(v) ||
        (whole && (function_is_lazy(v) || function_size(v) != datum->count)))
        return false;
    value_spend(datum->count);
    struct value_list keys = {0};
    for (size_t i = 0; i < datum->count; i++)
        if (!matches_pair(words, datum, i, v, &keys))
            return false;
    return !whole || !keys.count || set_size(set_of(keys.items, keys.count)) == datum->count;
}

bool datum_matches_any_kind(const struct vocabulary *words, const struct datum *datum, value v) {
    switch (datum->kind) {
    case DATUM_NULL:
        return words->null && value_equal(words->null, v);
    case DATUM_ANY:
        return true;
    case DATUM_BOOL:
        return v == value_bool(datum->integer);
    case DATUM_INT:
        return value_is_int(v) && value_as_int(v) == datum->integer;
    case DATUM_STRING:
        return spells(datum, v);
    case DATUM_ARRAY:
        return matches_sequence(words, datum, v) || matches_set(words, datum, v);
    case DATUM_SET:
        return matches_set(words, datum, v);
    case DATUM_TUPLE:
        return matches_sequence(words, datum, v);
    default:
        return matches_pairs(words, datum, v);
    }
}

const struct datum *datum_image(const struct vocabulary *words, const struct datum *function,
                                value key) {
    if (function->kind == DATUM_ARRAY || function->kind == DATUM_TUPLE) {
        int64_t index = value_is_int(key) ? value_as_int(key) : 0;
        return index >= 1 && index <= function->count ? &function->items[index - 1] : NULL;
    }
    for (size_t i = 0; datum_has_pairs(function) && i < function->count; i++) {
        const struct datum *written = &function->items[2 * i];
        struct datum printed;
        if ((datum_matches(words, written, key) && !datum_is_partial(written)) ||
            (function->kind == DATUM_OBJECT && !value_is_string(key) &&
             datum_from_printed_key(written, &printed) && datum_matches(words, &printed, key)))
            return written + 1;
    }
    return NULL;
}
