/* The cache: a hash table with chains. It takes no lock itself. */
#ifndef MEMCACHED_STORAGE_H
#define MEMCACHED_STORAGE_H

#include "value.h"

enum { BUCKETS = 1024 };

struct item {
    struct item *next;
    struct key key;
    struct value *value;
};

struct storage {
    struct item *buckets[BUCKETS];
    bool keeps_duplicates; /* a seeded fault */
};

/* Takes the command's value. */
struct response storage_apply(struct storage *storage, struct command *command);
void storage_clear(struct storage *storage);

/* Claims that the key's bucket agrees with the model: on each of its items, and on that key. */
void storage_claim(struct storage *storage, const struct key *key, ghost_lock *lock);

#endif
