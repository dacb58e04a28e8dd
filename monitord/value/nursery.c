/* The nursery is a stack of holdings: the chunks that temporaries are cut from, blocks too large
 * for a chunk, and adopted values. A mark is a height of that stack and a place in a chunk. */
#include "base/vector.h"
#include "value/internal.h"

enum { CHUNK_SIZE = 64 << 10, MAX_SPARE_CHUNKS = 16 };

struct holding {
    enum { HOLD_CHUNK, HOLD_BLOCK, HOLD_VALUE } kind;
    void *memory;
    union {
        char *earlier_end; /* of the chunk before this one */
        size_t size;
        value adopted;
    };
};

_Thread_local struct nursery nursery;

static _Thread_local struct {
    VECTOR(struct holding) holdings;
    void *spares[MAX_SPARE_CHUNKS];
    size_t spare_count, bytes;
} pool;

static void hold(struct holding holding) {
    vector_push(&pool.holdings, holding);
    nursery.holdings = pool.holdings.count;
}

void nursery_hold(void *block, size_t size) {
    hold((struct holding){HOLD_BLOCK, block, .size = size});
    pool.bytes += size;
}

value nursery_adopt(value kept) {
    if (value_is_object(kept))
        hold((struct holding){HOLD_VALUE, NULL, .adopted = kept});
    return kept;
}

void nursery_add_chunk(void) {
    if (WATCHED_BY_SANITIZER)
        return;
    char *chunk = pool.spare_count ? pool.spares[--pool.spare_count] : must_alloc(CHUNK_SIZE);
    hold((struct holding){HOLD_CHUNK, chunk, .earlier_end = nursery.end});
    pool.bytes += CHUNK_SIZE;
    nursery.next = chunk;
    nursery.end = chunk + CHUNK_SIZE;
}

void *nursery_grow(size_t size) {
    check_memory(size);
    if (WATCHED_BY_SANITIZER || size > CHUNK_SIZE / 4) {
        void *block = must_alloc(size);
        nursery_hold(block, size);
        return block;
    }
    nursery_add_chunk();
    nursery.next += size;
    return nursery.next - size;
}

static void let_go(const struct holding *holding) {
    switch (holding->kind) {
    case HOLD_CHUNK:
        pool.bytes -= CHUNK_SIZE;
        nursery.end = holding->earlier_end;
        if (pool.spare_count < MAX_SPARE_CHUNKS)
            pool.spares[pool.spare_count++] = holding->memory;
        else
            free(holding->memory);
        break;
    case HOLD_BLOCK:
        pool.bytes -= holding->size;
        free(holding->memory);
        break;
    case HOLD_VALUE:
        value_release(holding->adopted);
        break;
    }
}

void nursery_let_go(size_t holdings) {
    while (pool.holdings.count > holdings)
        let_go(&pool.holdings.items[--pool.holdings.count]);
    nursery.holdings = pool.holdings.count;
}

value nursery_carry(struct nursery_mark mark, value v) {
    value kept = value_keep(v);
    nursery_rewind(mark);
    return nursery_adopt(kept);
}

size_t nursery_bytes(void) {
    return pool.bytes - ((uintptr_t)nursery.end - (uintptr_t)nursery.next);
}

void nursery_free(void) {
    nursery_rewind((struct nursery_mark){0});
    vector_free(&pool.holdings);
    heap_free_spares();
    while (pool.spare_count)
        free(pool.spares[--pool.spare_count]);
}

void value_list_grow(struct value_list *list) {
    check_built_size(list->count / 2 + 1); /* a list of pairs has two items for each */
    size_t capacity = list->capacity ? 2 * list->capacity : 8;
    value *items = nursery_values(capacity);
    copy_values(items, list->items, list->count);
    list->items = items;
    list->capacity = capacity;
}
