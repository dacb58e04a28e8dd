/* A set of 64-bit hashes, at 10 to 20 bytes each. A zeroed struct is empty. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { FINGERPRINT_SHARD_BITS = 6 };

/* Shards grow one at a time, so that growing never needs much more than the set has. */
struct fingerprints {
    struct fingerprint_shard {
        uint64_t *slots; /* 0 in a free one */
        size_t count, capacity;
    } shards[1 << FINGERPRINT_SHARD_BITS];
    size_t bytes;
};

/* False if it was there already. */
bool fingerprints_add(struct fingerprints *set, uint64_t fingerprint);
void fingerprints_free(struct fingerprints *set);
