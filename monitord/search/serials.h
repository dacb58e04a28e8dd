/* Small immutable sets of sections, by serial. They are counted and shared; NULL is the empty set.
 * Every function that returns a set returns a new reference. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct serials {
    uint32_t references, count;
    uint64_t hash;
    uint64_t items[]; /* ascending: twice the serial, plus one if it is only perhaps a member */
};

enum membership { MEMBER_NO, MEMBER_YES, MEMBER_PERHAPS };

static inline size_t serials_count(const struct serials *set) {
    return set ? set->count : 0;
}

static inline uint64_t serials_hash(const struct serials *set) {
    return set ? set->hash : 0;
}

static inline struct serials *serials_retain(struct serials *set) {
    if (set)
        set->references++;
    return set;
}

void serials_release(struct serials *set);

enum membership serials_find(const struct serials *set, uint64_t serial);
/* The set with this serial's membership changed. */
struct serials *serials_with(struct serials *set, uint64_t serial, enum membership membership);
struct serials *serials_common(const struct serials *a, const struct serials *b);
bool serials_equal(const struct serials *a, const struct serials *b);
bool serials_within(const struct serials *part, const struct serials *whole);
