/* Where values live.
 *
 * Temporaries are in the thread's nursery and die together at a rewind. They borrow the kept values
 * that they were made from, as does a part taken out of a kept value: release a kept value only
 * when what borrows from it is no longer used. */
#pragma once

#include "value/object.h"

/* The same value in counted storage, owned by the caller. Only its temporary parts are copied; a
 * value that is kept already just gains a reference. Neither call can fail, and both take 0. */
value object_keep(value v);
void object_release(value v);

static inline value value_keep(value v) {
    return value_is_object(v) ? object_keep(v) : v;
}

static inline void value_release(value v) {
    if (value_is_object(v))
        object_release(v);
}

/* Bytes in the kept values and the nursery of this thread. */
size_t value_bytes_held(void);

struct nursery {
    char *next, *end;
    size_t holdings; /* how many chunks and adopted values a rewind may have to let go */
};

extern _Thread_local struct nursery nursery;

struct nursery_mark {
    char *next;
    size_t holdings;
};

void *nursery_grow(size_t size) __attribute__((returns_nonnull));
void nursery_let_go(size_t holdings);
void nursery_add_chunk(void);

/* Scratch memory that dies with the temporaries, so that a failure cannot leak it. Uninitialised
 * and aligned for values. Fails only at the limit on memory, and only inside value_try. */
static inline void *nursery_alloc(size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (size >= (uintptr_t)nursery.end - (uintptr_t)nursery.next)
        return nursery_grow(size);
    void *block = nursery.next;
    nursery.next += size;
    return block;
}

/* A mark at the very end of a chunk would make each turn of a loop fetch the next one. */
enum { NURSERY_ROOM_AT_MARK = 1024 };

static inline struct nursery_mark nursery_mark(void) {
    if ((uintptr_t)nursery.end - (uintptr_t)nursery.next < NURSERY_ROOM_AT_MARK)
        nursery_add_chunk();
    return (struct nursery_mark){nursery.next, nursery.holdings};
}

/* Ends every temporary made since the mark. Marks nest, and one may be rewound to many times. */
static inline void nursery_rewind(struct nursery_mark mark) {
    if (nursery.holdings != mark.holdings)
        nursery_let_go(mark.holdings);
    nursery.next = mark.next;
}

/* Takes over a reference to a kept value, and releases it when a temporary made now would end. */
value nursery_adopt(value kept);

/* Rewinds, but returns `v` as a temporary made just after the mark. It costs a value_keep, so a
 * loop that carries its accumulator pays for what each turn added. */
value nursery_carry(struct nursery_mark mark, value v);

/* Ends every temporary and returns the nursery's memory. A thread calls it before it ends. */
void nursery_free(void);

/* A growing array in the nursery; a zeroed one is empty. Pushing may allocate, so a rewind to a
 * mark taken before a push ends the list. */
struct value_list {
    value *items;
    size_t count, capacity;
};

void value_list_grow(struct value_list *list);

static inline void value_list_push(struct value_list *list, value v) {
    if (list->count == list->capacity)
        value_list_grow(list);
    list->items[list->count++] = v;
}

static inline value *nursery_values(size_t count) {
    return nursery_alloc(count * sizeof(value));
}
