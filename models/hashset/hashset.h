/* A lock-free set of positive integers. A key keeps its slot when it is removed, so a set has room
 * for HASHSET_SIZE different keys in its life. */
#ifndef HASHSET_H
#define HASHSET_H

#include <ghostlock.h>
#include <stdatomic.h>

enum { HASHSET_SIZE = 64 };

/* Zeroed slots are empty. */
struct hashset {
    int64_t id;                           /* its instance of the model */
    _Atomic uint64_t slots[HASHSET_SIZE]; /* twice the key, plus one while it is present */
};

enum operation { INSERT, REMOVE, CONTAINS };
enum answer { ABSENT, PRESENT, FULL };

/* Where a call has got to. Each thread needs its own. */
struct cursor {
    int id;
    uint32_t key, passed;
};

/* Answers whether the key was a member before the call. */
enum answer hashset_apply(struct hashset *set, struct cursor *cursor, ghost_lock *lock,
                          enum operation operation, uint32_t key);

#endif
