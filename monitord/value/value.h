/* TLA+ values: immutable, one word each, sharing structure.
 *
 * A new value is a temporary in the thread's nursery (storage.h). Any function of this stage may
 * leave through value_fail (failure.h), unless it says otherwise: call them inside value_try.
 * They all check the kinds of their operands. A value is used by one thread at a time. */
#pragma once

#include "value/failure.h"
#include "value/object.h"
#include "value/storage.h"

/* Not a value: an unset variable, an absent key. */
#define VALUE_NONE ((value)0)
#define VALUE_FALSE ((value)TAG_BOOL)
#define VALUE_TRUE ((value)(8 | TAG_BOOL))
/* Every empty enumerated set, and every empty function, is this very word. */
#define VALUE_EMPTY_SET value_of(&empty_set_object)
#define VALUE_EMPTY_SEQUENCE value_of(&empty_sequence_object)

/* In the order in which they sort. Tuples, sequences and records are functions. */
enum value_kind { VALUE_MODEL, VALUE_BOOL, VALUE_INT, VALUE_STRING, VALUE_FUNCTION, VALUE_SET };

/* Cannot fail, nor can the value_is_ questions. */
enum value_kind value_kind(value v);
/* "an integer", "a record" and so on. */
const char *value_kind_name(value v);

static inline bool value_is_bool(value v) {
    return (v & TAG_MASK) == TAG_BOOL;
}

static inline bool value_is_int(value v) {
    return (v & 1) || value_has_form(v, FORM_WIDE_INT);
}

static inline bool value_is_string(value v) {
    return (v & TAG_MASK) == TAG_STRING || value_has_form(v, FORM_LONG_STRING);
}

static inline bool value_is_model(value v) {
    return (v & TAG_MASK) == TAG_MODEL || value_has_form(v, FORM_LONG_MODEL);
}

static inline bool value_is_function(value v) {
    return value_is_object(v) && object_of(v)->form >= FORM_LEAF &&
           object_of(v)->form <= FORM_RULE_FUNCTION;
}

static inline bool value_is_set(value v) {
    return value_is_object(v) && object_of(v)->form >= FORM_FLAT_SET;
}

/* Booleans */

static inline value value_bool(bool truth) {
    return (truth ? (value)1 << 3 : 0) | TAG_BOOL;
}

static inline bool value_as_bool(value v) {
    if (!value_is_bool(v))
        value_fail_kind("a boolean", v);
    return v == VALUE_TRUE;
}

/* Integers. Two small ones compare as their words do when read as int64_t. */

static inline bool value_is_small_int(value v) {
    return v & 1;
}

value value_wide_int(int64_t integer);
int64_t value_as_wide_int(value v);

static inline value value_int(int64_t integer) {
    int64_t doubled;
    if (__builtin_add_overflow(integer, integer, &doubled))
        return value_wide_int(integer);
    return (value)doubled | 1;
}

static inline int64_t value_as_int(value v) {
    return value_is_small_int(v) ? (int64_t)v >> 1 : value_as_wide_int(v);
}

/* Strings and model values. Neither is interned: both are identified by their bytes. */

value value_string(const char *bytes, size_t length);
value value_cstring(const char *string);
value value_model(const char *name, size_t length);

/* Room for the bytes of a short string, which has no other address. */
struct string_buffer {
    char bytes[SHORT_STRING_MAX + 1];
};

/* The bytes of a string or of a model value's name, with a NUL after them. They last as long as
 * both the value and the buffer. `length` may be NULL. */
const char *value_bytes(value v, struct string_buffer *buffer, size_t *length);

/* Equality, order and hashes. Values of different kinds are unequal, which is no failure. These
 * fail only on a lazy set or function that they would have to enumerate and cannot, on nesting
 * beyond VALUE_MAX_DEPTH, or at a limit. They skip what two values share. */

bool objects_equal(value a, value b);

static inline bool value_equal(value a, value b) {
    return a == b || (!((a | b) & TAG_MASK) && objects_equal(a, b));
}

/* Negative, zero or positive. As in TLC, sets go by size and then by members, and functions by
 * size, domain and then images. Strings and model values go by their bytes. */
int value_compare(value a, value b);

/* The same in every run, and for equal values. Objects remember theirs, so that the hash of a
 * changed collection costs what changed. An infinite set or function is hashed by its description,
 * and so may differ from an equal one, or in another run. */
uint64_t value_hash(value v);

/* The value with each model value in the domain of the function `permutation` replaced by its
 * image. Parts that do not change are shared. */
value value_permute(value v, value permutation);
