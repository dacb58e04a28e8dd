/* A datum is a value as a node reported it: JSON with ITF's tags, not yet read as a TLA+ value,
 * since only the model knows whether an array is a set or a sequence. Findings carry their
 * details as datums too. A datum owns nothing; its parts live in an arena or a block. */
#pragma once

#include "base/arena.h"
#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

/* Readers refuse deeper nesting, so code may recurse over a datum. */
enum { DATUM_MAX_DEPTH = 128 };

enum datum_kind {
    DATUM_NULL,
    DATUM_ANY, /* #any */
    DATUM_BOOL,
    DATUM_INT,
    DATUM_STRING,
    /* These hold `count` items. */
    DATUM_ARRAY,
    DATUM_SET,   /* #set */
    DATUM_TUPLE, /* #tup */
    /* These hold `count` pairs: key, value, key, value. */
    DATUM_OBJECT, /* its keys are strings */
    DATUM_MAP,    /* #map */
    DATUM_AT,     /* #at: a function known only at these keys */
};

/* A zeroed datum is null. */
struct datum {
    enum datum_kind kind;
    uint32_t count; /* of items, pairs, or a string's bytes */
    union {
        int64_t integer;    /* also a boolean, as 0 or 1 */
        const char *string; /* UTF-8, with a NUL after its `count` bytes */
        struct datum *items;
    };
};

static inline bool datum_has_pairs(const struct datum *datum) {
    return datum->kind >= DATUM_OBJECT;
}

/* How many datums stand in `items`. */
static inline size_t datum_item_count(const struct datum *datum) {
    return datum->kind < DATUM_ARRAY ? 0 : (size_t)datum->count << datum_has_pairs(datum);
}

static inline struct datum datum_int(int64_t integer) {
    return (struct datum){.kind = DATUM_INT, .integer = integer};
}

static inline struct datum datum_bool(bool truth) {
    return (struct datum){.kind = DATUM_BOOL, .integer = truth};
}

static inline struct datum datum_empty(enum datum_kind kind) {
    return (struct datum){.kind = kind};
}

/* Borrows the string. */
struct datum datum_literal(const char *string);
/* Copies the string. */
struct datum datum_string(struct arena *arena, const char *string);

/* These grow a collection that began as datum_empty, and no other. `datum_put` borrows the key. */
void datum_push(struct arena *arena, struct datum *list, struct datum item);
void datum_push_pair(struct arena *arena, struct datum *pairs, struct datum key, struct datum item);
void datum_put(struct arena *arena, struct datum *object, const char *key, struct datum item);

/* NULL if `object` is NULL, is no object or lacks the key. */
const struct datum *datum_get(const struct datum *object, const char *key);
/* `otherwise` where datum_get gives no integer. */
int64_t datum_integer_or(const struct datum *object, const char *key, int64_t otherwise);
/* 0 for NULL, and for anything but an array. */
size_t datum_array_length(const struct datum *datum);

/* A deep copy. */
struct datum datum_copy(struct arena *arena, const struct datum *datum);
/* The bytes that datum_copy takes from an arena. */
size_t datum_copy_size(const struct datum *datum);

/* Identifies a name, such as a guard's, however it was tagged: a tuple hashes as an array, a map
 * as an object, and the order of a set's members or of pairs does not count. */
uint64_t datum_hash(const struct datum *datum);
/* Whether the two are written alike, tags and order included. */
bool datum_identical(const struct datum *a, const struct datum *b);

/* As TLA+ would write it, for messages. An array is shown as a tuple. */
void datum_print(struct text *out, const struct datum *datum);
