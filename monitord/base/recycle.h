/* Small blocks that are made and freed in batches, which malloc serves slowly. Each thread keeps a
 * bounded number of freed ones by size. They come from malloc, so `free` may also take them. */
#pragma once

#include "base/memory.h"

enum { RECYCLE_GRAIN = 32, RECYCLE_CLASSES = 32, MOST_RECYCLED = 4096 };

struct recycle_bin {
    void *first; /* each block's first word points to the next */
    size_t count;
};

extern _Thread_local struct recycle_bin recycle_bins[RECYCLE_CLASSES];

static inline void *recycled_alloc(size_t size) {
    size_t class = (size - 1) / RECYCLE_GRAIN;
    if (class >= RECYCLE_CLASSES)
        return must_alloc(size);
    struct recycle_bin *bin = &recycle_bins[class];
    void *block = bin->first;
    if (!block)
        return must_alloc((class + 1) * RECYCLE_GRAIN);
    *bin = (struct recycle_bin){*(void **)block, bin->count - 1};
    return block;
}

/* `size` is as it was for recycled_alloc. */
static inline void recycle(void *block, size_t size) {
#if !defined(__SANITIZE_ADDRESS__) && !defined(__clang_analyzer__) /* reuse would hide misuse */
    size_t class = (size - 1) / RECYCLE_GRAIN;
    if (class < RECYCLE_CLASSES && recycle_bins[class].count < MOST_RECYCLED) {
        *(void **)block = recycle_bins[class].first;
        recycle_bins[class] = (struct recycle_bin){block, recycle_bins[class].count + 1};
        return;
    }
#endif
    (void)size;
    free(block);
}
