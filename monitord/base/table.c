#include "base/table.h"

#include "base/memory.h"

enum { SMALLEST = 4 };

static void place(struct table *table, struct table_slot slot) {
    size_t mask = table->capacity - 1;
    size_t at = slot.hash & mask;
    while (table->slots[at].item)
        at = (at + 1) & mask;
    table->slots[at] = slot;
}

static void resize(struct table *table, size_t capacity) {
    struct table old = *table;
    table->slots = must_zalloc(capacity * sizeof *table->slots);
    table->capacity = capacity;
    for (size_t at = 0; at < old.capacity; at++)
        if (old.slots[at].item)
            place(table, old.slots[at]);
    free(old.slots);
}

void table_add(struct table *table, uint64_t hash, void *item) {
    if (table->count * 2 >= table->capacity)
        resize(table, table->capacity ? table->capacity * 2 : SMALLEST);
    place(table, (struct table_slot){hash, item});
    table->count++;
}

void table_remove(struct table *table, uint64_t hash, const void *item) {
    size_t mask = table->capacity - 1;
    size_t hole = hash & mask;
    while (table->slots[hole].item != item)
        hole = (hole + 1) & mask;
    /* Later items of the same run move back, so that no probe stops short of them. */
    for (size_t at = (hole + 1) & mask; table->slots[at].item; at = (at + 1) & mask) {
        size_t home = table->slots[at].hash & mask;
        if (((at - home) & mask) >= ((at - hole) & mask)) {
            table->slots[hole] = table->slots[at];
            hole = at;
        }
    }
    table->slots[hole].item = NULL;
    table->count--;
    if (table->capacity > 64 && table->count * 16 < table->capacity)
        resize(table, table->capacity / 4);
}

void table_free(struct table *table) {
    free(table->slots);
    *table = (struct table){0};
}

void *table_next(const struct table *table, size_t *at) {
    while (*at < table->capacity) {
        void *item = table->slots[(*at)++].item;
        if (item)
            return item;
    }
    return NULL;
}
