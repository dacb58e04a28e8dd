#include "explore/fingerprints.h"

#include "base/memory.h"

enum { FIRST_CAPACITY = 16 };

static uint64_t *find_slot(const struct fingerprint_shard *shard, uint64_t fingerprint) {
    size_t mask = shard->capacity - 1, at = fingerprint & mask;
    while (shard->slots[at] && shard->slots[at] != fingerprint)
        at = (at + 1) & mask;
    return &shard->slots[at];
}

static void grow(struct fingerprints *set, struct fingerprint_shard *shard) {
    struct fingerprint_shard old = *shard;
    shard->capacity = old.capacity ? old.capacity * 2 : FIRST_CAPACITY;
    shard->slots = must_zalloc(shard->capacity * sizeof *shard->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i])
            *find_slot(shard, old.slots[i]) = old.slots[i];
    free(old.slots);
    set->bytes += (shard->capacity - old.capacity) * sizeof *shard->slots;
}

bool fingerprints_add(struct fingerprints *set, uint64_t fingerprint) {
    fingerprint += !fingerprint;
    struct fingerprint_shard *shard = &set->shards[fingerprint >> (64 - FINGERPRINT_SHARD_BITS)];
    if (shard->count * 5 >= shard->capacity * 4)
        grow(set, shard);
    uint64_t *slot = find_slot(shard, fingerprint);
    if (*slot)
        return false;
    *slot = fingerprint;
    shard->count++;
    return true;
}

void fingerprints_free(struct fingerprints *set) {
    for (size_t i = 0; i < COUNT_OF(set->shards); i++)
        free(set->shards[i].slots);
    *set = (struct fingerprints){0};
}
