/* Each access to shared memory is a section: a load, a store, or the use of a slot. */
#include "ring.h"

static const char *const order_names[] = {[memory_order_relaxed] = "relaxed",
                                          [memory_order_acquire] = "acquire",
                                          [memory_order_release] = "release",
                                          [memory_order_seq_cst] = "seq_cst"};

static void side_init(struct side *side, const char *name, bool consistent, ghost_node *node) {
    side->load_order = consistent ? memory_order_seq_cst : memory_order_acquire;
    side->store_order = consistent ? memory_order_seq_cst : memory_order_release;
    side->name = name;
    side->guard = ghost_guard_take(node, ghost_str(name));
}

void ring_init(struct ring *ring, bool sequentially_consistent, enum fault fault,
               ghost_node *node) {
    *ring = (struct ring){.fault = fault};
    side_init(&ring->producer, "producer", sequentially_consistent, node);
    side_init(&ring->consumer, "consumer", sequentially_consistent, node);
    if (fault == FAULT_RELAXED)
        ring->producer.store_order = memory_order_relaxed;
}

static void begin_step(const struct side *side, ghost_lock *lock) {
    ghost_acquire(lock);
    ghost_open(lock, side->guard);
}

/* Here and in `store` the orders are spelt out, since compilers take a variable one for seq_cst. */
static void load(struct side *side, struct side *other, ghost_lock *lock) {
    begin_step(side, lock);
    side->loaded = side->load_order == memory_order_acquire
                       ? atomic_load_explicit(&other->published, memory_order_acquire)
                       : atomic_load_explicit(&other->published, memory_order_seq_cst);
    ghost_arg(lock, ghost_str(side->name));
    ghost_arg(lock, ghost_int(side->loaded));
    ghost_arg(lock, ghost_str(order_names[side->load_order]));
    ghost_release(lock, "Load");
}

static void store(struct side *side, int64_t count, ghost_lock *lock) {
    begin_step(side, lock);
    if (side->store_order == memory_order_release)
        atomic_store_explicit(&side->published, count, memory_order_release);
    else if (side->store_order == memory_order_relaxed)
        atomic_store_explicit(&side->published, count, memory_order_relaxed);
    else
        atomic_store_explicit(&side->published, count, memory_order_seq_cst);
    ghost_arg(lock, ghost_str(side->name));
    ghost_arg(lock, ghost_int(count));
    ghost_arg(lock, ghost_str(order_names[side->store_order]));
    ghost_release(lock, "Store");
}

static void write_slot(struct ring *ring, int64_t count, int64_t item, ghost_lock *lock) {
    begin_step(&ring->producer, lock);
    if (ring->fault == FAULT_TWO_PRODUCERS) {
        cue_give(&ring->pushing);
        cue_await(&ring->pushing, 2);
    }
    ring->slots[count % RING_SIZE] = item;
    ghost_arg(lock, ghost_int(count % RING_SIZE));
    ghost_arg(lock, ghost_int(item));
    ghost_release(lock, "Push");
}

static int64_t read_slot(struct ring *ring, int64_t count, ghost_lock *lock) {
    begin_step(&ring->consumer, lock);
    int64_t item = ring->slots[count % RING_SIZE];
    ghost_arg(lock, ghost_int(count % RING_SIZE));
    ghost_arg(lock, ghost_int(item));
    ghost_release(lock, "Pop");
    return item;
}

static bool looks_full(const struct ring *ring) {
    int64_t used = ring->producer.count - ring->producer.loaded;
    return ring->fault == FAULT_OVERFULL ? used > RING_SIZE : used >= RING_SIZE;
}

bool ring_push(struct ring *ring, ghost_lock *lock, int64_t item) {
    struct side *side = &ring->producer;
    int64_t count = side->count;
    if (looks_full(ring))
        load(side, &ring->consumer, lock);
    if (looks_full(ring))
        return false;
    if (ring->fault == FAULT_EARLY_INDEX && count == RING_SIZE / 2)
        store(side, count + 1, lock);
    write_slot(ring, count, item, lock);
    side->count = count + 1;
    if (ring->fault != FAULT_EARLY_INDEX || count != RING_SIZE / 2)
        store(side, count + 1, lock);
    return true;
}

bool ring_pop(struct ring *ring, ghost_lock *lock, int64_t *item) {
    struct side *side = &ring->consumer;
    if (side->count == side->loaded)
        load(side, &ring->producer, lock);
    if (side->count == side->loaded)
        return false;
    *item = read_slot(ring, side->count++, lock);
    store(side, side->count, lock);
    return true;
}
