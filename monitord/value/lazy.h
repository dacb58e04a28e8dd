/* The layout of a lazy set other than a range: two parts, perhaps its expansion, and a `struct
 * lazy`. A filter's second part is what its rule captured. */
#pragma once

#include "value/internal.h"

enum { LAZY_EXPANSION = 2, LAZY_SLOTS };

/* What is known of a set's size. The bounds saturate at UINT64_MAX. */
struct extent {
    uint64_t least, most;
    bool finite, infinite;
    double roughly; /* the size, to tell apart two that saturate; 0 if it is not known */
};

struct lazy {
    struct extent extent;
    struct rule_code code;
    uint64_t fingerprint; /* 0 until it is needed */
    enum set_shape shape;
    unsigned chain; /* the longest path of unions, intersections and differences that starts here */
};

enum { LAZY_WORDS = LAZY_SLOTS + sizeof(struct lazy) / sizeof(value) };

static inline const struct lazy *lazy_of(const struct object *set) {
    return (const struct lazy *)(set->slots + LAZY_SLOTS);
}

/* How many of the two parts the shape has. */
size_t shape_arity(enum set_shape shape);
struct extent set_extent(value set);
/* The union, intersection or difference, as a description. */
value lazy_combine(enum set_shape shape, value a, value b);
bool lazy_contains(const struct object *set, value member);
/* Whether the two have one shape and equal parts, and so are equal. */
bool lazy_alike(const struct object *a, const struct object *b);
