/* A hash table of pointers to items that the caller owns and hashes. A zeroed struct is empty. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct table_slot {
    uint64_t hash;
    void *item; /* NULL in a free slot */
};

struct table {
    struct table_slot *slots;
    size_t count, capacity; /* capacity is 0 or a power of two */
};

typedef bool table_match(const void *item, const void *key);

/* With no `match`, the hash alone identifies the item. */
static inline void *table_find(const struct table *table, uint64_t hash, table_match *match,
                               const void *key) {
    if (!table->count)
        return NULL;
    size_t mask = table->capacity - 1;
    for (size_t at = hash & mask; table->slots[at].item; at = (at + 1) & mask) {
        const struct table_slot *slot = &table->slots[at];
        if (slot->hash == hash && (!match || match(slot->item, key)))
            return slot->item;
    }
    return NULL;
}

/* Does not look for an equal item. */
void table_add(struct table *table, uint64_t hash, void *item);
/* The item must be there. The table shrinks as it empties. */
void table_remove(struct table *table, uint64_t hash, const void *item);
void table_free(struct table *table);

/* The first item at or after slot *at, which then moves past it; NULL at the end. */
void *table_next(const struct table *table, size_t *at);

/* Sets the declared pointer `item` to each item. The loop must not add or remove. */
#define TABLE_EACH(item, table)                                                                    \
    for (size_t item##_slot = 0; ((item) = table_next(table, &item##_slot));)
