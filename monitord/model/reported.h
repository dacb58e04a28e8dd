/* Between datums, which nodes report, and values. Matching needs no knowledge of the model, since
 * the value at hand says what was expected. Reading does, and may find more than one value.
 * Whatever takes or makes values here must run inside value_try. */
#pragma once

#include "base/table.h"
#include "event/datum.h"
#include "model/shape.h"
#include "value/function.h"

/* The values that JSON cannot spell by itself. A zeroed struct has none. */
struct vocabulary {
    struct table model_values; /* by name */
    bool has_namesakes;        /* some string of the model may spell the name of one */
    value null;                /* VALUE_NONE unless the .mon says */
};

/* Learns the model values within a value that outlives the vocabulary. */
void vocabulary_learn(struct vocabulary *words, value constant);
/* VALUE_NONE if no model value has this name. */
value vocabulary_model_value(const struct vocabulary *words, const char *name, size_t length);
void vocabulary_free(struct vocabulary *words);

/* Whether it holds #any or #at, and so stands for many values. */
bool datum_is_partial(const struct datum *datum);
bool datum_holds_null(const struct datum *datum);

/* Reads an object's key as the value that prints so: 7, TRUE, <<1, "a">>. False for a mere word.
 * The parts are in the nursery. */
bool datum_from_printed_key(const struct datum *key, struct datum *printed);

/* The likeliest value, or VALUE_NONE if the datum is partial. Clears `*sure` if there are others.
 */
value datum_read(const struct vocabulary *words, const struct datum *datum,
                 const struct shape *shape, bool *sure);
/* The set of all the values that it may stand for; VALUE_NONE if there are too many. */
value datum_readings(const struct vocabulary *words, const struct datum *datum,
                     const struct shape *shape);
/* `base` (may be VALUE_NONE), changed as little as will make the datum match it. */
value datum_overlay(const struct vocabulary *words, const struct datum *datum,
                    const struct shape *shape, value base);

bool datum_matches_any_kind(const struct vocabulary *words, const struct datum *datum, value v);

/* Whether the datum may stand for the value. */
static inline bool datum_matches(const struct vocabulary *words, const struct datum *datum,
                                 value v) {
    if (datum->kind == DATUM_INT && value_is_small_int(v))
        return value_as_int(v) == datum->integer;
    return datum_matches_any_kind(words, datum, v);
}

/* Appends the members of the set that the datum may stand for. */
void datum_find_members(const struct vocabulary *words, const struct datum *datum, value set,
                        struct value_list *found);
/* Likewise for the key of a pair of an object, a #map or an #at. */
void datum_find_keys(const struct vocabulary *words, const struct datum *pairs, size_t pair,
                     value domain, struct value_list *found);
/* What a datum for a function says of one key; NULL if nothing. */
const struct datum *datum_image(const struct vocabulary *words, const struct datum *function,
                                value key);
