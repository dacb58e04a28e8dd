/* How a value is laid out. Only this stage reads the layout; it is in a header so that the common
 * cases of the other headers can be inline. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One word, told apart by its lowest bits:
 *   xx1  an integer of 63 bits          010  a string of up to 7 bytes
 *   100  a boolean                      110  a model value whose name has up to 7 bytes
 *   000  the address of an object
 * A scalar that fits in a word is never an object. The bytes of a short string fill the word from
 * the top, with the length in bits 3 to 5, so that words sort as their strings do. */
typedef uint64_t value;

enum { TAG_MASK = 7, TAG_STRING = 2, TAG_BOOL = 4, TAG_MODEL = 6, SHORT_STRING_MAX = 7 };

/* A collection of up to this many items is one object. */
enum { FLAT_MAX = 32 };

/* What stands in `slots`. Words after a semicolon are plain data, not values. */
enum form {
    FORM_WIDE_INT,      /* ; the integer */
    FORM_LONG_STRING,   /* ; the length, the bytes, a NUL */
    FORM_LONG_MODEL,    /* as a string */
    FORM_LEAF,          /* a sequence: `width` items */
    FORM_BRANCH,        /* a sequence: its first item, `width` nodes; see rope.h */
    FORM_FLAT_FUNCTION, /* `width` images in the order of their keys, the flat set of keys */
    FORM_TREE_FUNCTION, /* the sequence of images, the set of keys */
    FORM_RULE_FUNCTION, /* the domain, the captured value, the exceptions; the rule */
    FORM_FLAT_SET,      /* `width` members in order */
    FORM_TREE_SET,      /* the sequence of members in order */
    FORM_RANGE,         /* the least, the greatest */
    FORM_LAZY_SET,      /* see lazy.h */
};

enum place { PLACE_NURSERY, PLACE_HEAP, PLACE_STATIC };

struct object {
    uint32_t references; /* counted on the heap only */
    uint8_t form;
    uint8_t width;
    uint8_t height; /* of a branch; 0 wherever the items stand in the object itself */
    uint8_t place;
    uint64_t hash; /* 0 until it is needed */
    value slots[];
};

extern const struct object empty_set_object, empty_sequence_object;

static inline bool value_is_object(value v) {
    return !(v & TAG_MASK) && v;
}

static inline struct object *object_of(value v) {
    return (struct object *)(uintptr_t)v;
}

static inline value value_of(const struct object *object) {
    return (value)(uintptr_t)object;
}

static inline bool value_has_form(value v, enum form form) {
    return value_is_object(v) && object_of(v)->form == form;
}
