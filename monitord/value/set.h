/* Sets. An enumerated set holds its members in order. A lazy one holds its description, so that
 * membership never enumerates. Every function here takes both, and equal sets are equal however
 * they are held. */
#pragma once

#include "value/value.h"

/* No set or function is built with more items than this. A lazy set may iterate over more. */
enum { SET_MAX_BUILT = 1 << 24 };

/* Sorts `members` in place and drops repeats; the array is not needed afterwards. */
value set_of(value *members, size_t count);
/* The members must be in strictly ascending order, as those picked from an iteration are. */
value set_of_sorted(const value *members, size_t count);
value set_singleton(value member);

bool set_contains(value set, value member);
bool set_is_subset(value part, value whole);

/* Changing a large set by a few members costs O(log n) for each, and shares the rest. */
value set_insert(value set, value member);
value set_remove(value set, value member);
/* The result is lazy if it could not be built, or only by enumerating a large lazy operand. */
value set_union(value a, value b);
value set_intersection(value a, value b);
value set_difference(value a, value b);
value set_union_all(value sets); /* UNION */

/* Lazy sets */

value set_range(int64_t low, int64_t high);
value set_booleans(void); /* enumerated */
value set_naturals(void);
value set_integers(void);
value set_strings(void);
value set_sequences(value items);               /* Seq(items) */
value set_subsets(value base);                  /* SUBSET base */
value set_functions(value domain, value range); /* [domain -> range] */
/* The functions f with the domain of `sets` and each f[k] in sets[k]. So a record of sets gives
 * [a : S, b : T], and a tuple of sets gives S \X T. */
value set_product(value sets);

/* Code to run later. `apply` and `context` must outlive every value made with them; `captured` may
 * be any value or VALUE_NONE, and is kept with it. */
struct value_rule {
    value (*apply)(void *context, value captured, value argument);
    void *context;
    value captured;
};

/* {x \in base : rule(x)}, for a base that cannot be enumerated. */
value set_filter(value base, struct value_rule rule);

/* Structure. These cannot fail when given a set. */

enum set_shape {
    SET_ENUMERATED,
    SET_RANGE, /* parts: least, greatest; never empty */
    SET_NATURALS,
    SET_INTEGERS,
    SET_STRINGS,
    SET_SEQUENCES,    /* part: the set of items */
    SET_SUBSETS,      /* part: the base */
    SET_FUNCTIONS,    /* parts: domain, range */
    SET_PRODUCT,      /* part: the record or tuple of sets */
    SET_UNION,        /* parts: the operands */
    SET_INTERSECTION, /* likewise */
    SET_DIFFERENCE,   /* likewise */
    SET_FILTER,       /* part: the base */
};

enum set_shape set_shape(value set);
value set_part(value set, size_t index);

/* Whether it is known to be finite, and so can be enumerated if it is not too large. */
bool set_is_finite(value set);
/* Whether it is known to be infinite. Of a filter of Nat, neither is known. */
bool set_is_infinite(value set);
/* At least its size, and exactly that unless it involves a lazy union, intersection, difference or
 * filter. UINT64_MAX if that does not fit, or the set is not known to be finite. */
uint64_t set_size_bound(value set);

/* Enumeration. These fail with FAILURE_INFINITE or FAILURE_TOO_LARGE where they must. */

size_t set_size(value set);
bool set_is_empty(value set);
/* The member with `index` members before it. */
value set_at(value set, size_t index);
/* The same set, enumerated. */
value set_expand(value set);
/* Expands a finite lazy set, other than a range, and leaves any other value alone. Apply it to what
 * a variable is given, so that descriptions do not pile up from step to step. */
value value_settle(value v);

/* Visits members in ascending order, or a function's images in the order of their keys. It owns
 * nothing, may be copied, and survives a rewind to a mark taken after it began. */
struct value_iterator {
    const value *next, *end; /* the run of items at hand */
    value source;
    size_t position, count; /* of the first item after the run; of all the items */
};

/* Ranges, products, and sets of subsets or functions are not built: each member is made in turn. */
struct value_iterator set_iterate(value set);

value iterator_refill(struct value_iterator *iterator);

/* VALUE_NONE at the end. */
static inline value iterator_next(struct value_iterator *iterator) {
    if (iterator->next != iterator->end)
        return *iterator->next++;
    return iterator->position == iterator->count ? VALUE_NONE : iterator_refill(iterator);
}
