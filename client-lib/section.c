/* The hot path. A thread drafts a section's fields in private, and publishes them with one store.
 *
 * The collector must learn of every section that began before its cut, yet never waits for a
 * thread. So ghost_acquire stores the lane's state and then passes a barrier, while the collector
 * reads the clock, passes a barrier and then loads the state. If it misses the section, the
 * section's body began after the cut, and it may soundly raise the stamp to that cut. */
#include "node.h"

/* Every lane keeps this much free, so that a later process can give up a section that was open. */
enum { RESERVE = (SPOOL_MAX_ENDS + 1) * sizeof(struct record) };

static bool make_room(ghost_lock *lock, uint64_t head) {
    const struct ring *ring = &lock->ring;
    if (!lock->node->courier) /* the node is starting, and the section is an earlier process's */
        return ring_reaches(ring, head);
    while (!ring_reaches(ring, head + RESERVE)) {
        node_wake_courier(lock->node);
        if (!lock->node->options.wait || !node_await_courier(lock->node))
            return false;
    }
    uint64_t tail = ring_tail(ring);
    uint64_t half = tail + ring->capacity / 2, full = tail + ring->capacity - RESERVE;
    if (head > half)
        node_wake_courier(lock->node);
    uint64_t look_again = head > half ? head + ring->capacity / 16 : half;
    lock->safe_head = look_again < full ? look_again : full;
    return true;
}

static inline bool publish(ghost_lock *lock, struct record record, size_t fields_size) {
    record.size = (uint32_t)(sizeof record + fields_size);
    uint64_t head = ring_head_after(&lock->ring, record.size);
    if (head > lock->safe_head && !make_room(lock, head))
        return false;
    struct record *entry = ring_claim(&lock->ring, head, record.size);
    *entry = record;
    memcpy(entry + 1, lock->draft.start, fields_size);
    ring_publish(&lock->ring, head);
    return true;
}

void lock_count_loss(ghost_lock *lock, enum misuse misuse, stamp time) {
    atomic_store_explicit(&lock->lane->lost_until, time, memory_order_release);
    atomic_fetch_add(&lock->lane->lost, 1);
    node_note(lock->node, misuse);
}

static inline void publish_draft(ghost_lock *lock, struct record record) {
    struct draft *draft = &lock->draft;
    if (draft->spoiled || !publish(lock, record, draft_size(draft)))
        lock_count_loss(lock, draft->spoiled ? draft->spoiled : MISUSE_FULL, record.release);
    draft_clear(draft);
}

static void close_section(ghost_lock *lock) {
    lock->is_open = false;
    atomic_store_explicit(&lock->lane->state, lock->number * 2, memory_order_release);
}

void lock_emit(ghost_lock *lock, enum record_type type) {
    stamp now = stamp_after_accesses();
    publish_draft(lock, (struct record){.type = type, .time = now, .release = now});
    stamp_barrier();
}

void lock_abandon(ghost_lock *lock) {
    draft_clear(&lock->draft);
    publish_draft(lock, (struct record){.type = RECORD_ABANDONED,
                                        .number = lock->number,
                                        .time = lock->acquired,
                                        .release = stamp_now()});
    close_section(lock);
}

void ghost_acquire(ghost_lock *lock) {
    if (!lock)
        return;
    if (lock->is_open) {
        node_note(lock->node, MISUSE_NESTED);
        lock_abandon(lock);
    }
    lock->number++;
    size_t known = draft_size(&lock->draft);
    if (known && !lock->draft.spoiled) /* if it finds no room, the acquire only says less */
        publish(lock, (struct record){.type = RECORD_PREFACE, .number = lock->number}, known);
    lock->is_open = true;
    lock->opened = 0;
    lock->acquired = stamp_now();
    atomic_store_explicit(&lock->lane->acquired, lock->acquired, memory_order_release);
    atomic_store_explicit(&lock->lane->state, lock->number * 2 + 1, memory_order_release);
    stamp_barrier();
}

static inline void add_name_field(struct draft *draft, enum field_tag tag, const char *name) {
    uint8_t *field = draft_begin_field(draft);
    draft_name(draft, name);
    draft_end_field(draft, field, tag);
}

void ghost_release_at(ghost_lock *lock, const char *action, enum ghost_outcome outcome,
                      const char *at) {
    if (!lock)
        return;
    if (action)
        add_name_field(&lock->draft, FIELD_ACTION, action);
    if (at)
        add_name_field(&lock->draft, FIELD_AT, at);
    if (!lock->is_open) {
        node_note(lock->node, MISUSE_NOT_ACQUIRED);
        lock_emit(lock, RECORD_RELEASE);
        return;
    }
    publish_draft(lock, (struct record){.type = RECORD_SECTION,
                                        .outcome = outcome,
                                        .number = lock->number,
                                        .time = lock->acquired,
                                        .release = stamp_after_accesses(),
                                        .opened = lock->opened});
    close_section(lock);
}

void ghost_instance(ghost_lock *lock, ghost_value instance) {
    if (lock)
        draft_instance(&lock->draft, instance);
}

void ghost_intend(ghost_lock *lock, const char *action) {
    if (lock)
        add_name_field(&lock->draft, FIELD_ACTION, action);
}

void ghost_arg(ghost_lock *lock, ghost_value value) {
    if (!lock)
        return;
    uint8_t *field = draft_begin_field(&lock->draft);
    draft_value(&lock->draft, value, WIRE_STRING);
    draft_end_field(&lock->draft, field, FIELD_ARGS);
}

static inline bool is_inside(ghost_lock *lock) {
    if (lock && !lock->is_open)
        node_note(lock->node, MISUSE_OUTSIDE);
    return lock && lock->is_open;
}

void ghost_open(ghost_lock *lock, ghost_guard *guard) {
    if (!is_inside(lock))
        return;
    if (!guard || guard->node != lock->node) {
        draft_spoil(&lock->draft, MISUSE_GUARD);
        return;
    }
    draft_bytes(&lock->draft, guard->fields, guard->size);
    /* If no other thread has opened it since this one last did, it may as well have been open
     * since the acquire, and the clock need not be read. */
    if (atomic_load_explicit(&guard->last_opener, memory_order_relaxed) == lock &&
        !atomic_load_explicit(&lock->node->opens_by_name, memory_order_relaxed))
        return;
    atomic_store_explicit(&guard->last_opener, lock, memory_order_relaxed);
    lock->opened = stamp_after_accesses();
}

void ghost_open_named(ghost_lock *lock, ghost_value name) {
    if (!is_inside(lock))
        return;
    if (!atomic_load_explicit(&lock->node->opens_by_name, memory_order_relaxed))
        atomic_store_explicit(&lock->node->opens_by_name, true, memory_order_relaxed);
    draft_guard(&lock->draft, name);
    lock->opened = stamp_after_accesses();
}

void ghost_claim(ghost_lock *lock, ghost_value guard, const char *predicate, ghost_value args) {
    if (!is_inside(lock))
        return;
    struct draft *draft = &lock->draft;
    uint8_t *field = draft_begin_field(draft);
    draft_head(draft, WIRE_OBJECT, 3);
    draft_name(draft, "guard");
    draft_value(draft, guard, WIRE_NAME);
    draft_name(draft, "predicate");
    draft_name(draft, predicate);
    draft_name(draft, "args");
    draft_list(draft, args);
    draft_end_field(draft, field, FIELD_CLAIMS);
}

static inline void add_snapshot(ghost_lock *lock, enum field_tag tag, const char *name,
                                ghost_value value) {
    if (!is_inside(lock))
        return;
    uint8_t *field = draft_begin_field(&lock->draft);
    draft_name(&lock->draft, name);
    draft_value(&lock->draft, value, WIRE_STRING);
    draft_end_field(&lock->draft, field, tag);
}

void ghost_before(ghost_lock *lock, const char *name, ghost_value value) {
    add_snapshot(lock, FIELD_BEFORE, name, value);
}

void ghost_after(ghost_lock *lock, const char *name, ghost_value value) {
    add_snapshot(lock, FIELD_AFTER, name, value);
}

void ghost_update(ghost_lock *lock, const char *name, const char *operation, ghost_value path,
                  ghost_value args) {
    if (!is_inside(lock))
        return;
    struct draft *draft = &lock->draft;
    uint8_t *field = draft_begin_field(draft);
    draft_name(draft, name);
    draft_head(draft, WIRE_OBJECT, 3);
    draft_name(draft, "op");
    draft_name(draft, operation);
    draft_name(draft, "path");
    draft_list(draft, path);
    draft_name(draft, "args");
    draft_list(draft, args);
    draft_end_field(draft, field, FIELD_UPDATES);
}

static void emit_state(ghost_lock *lock, enum record_type type, ghost_value state) {
    if (!lock)
        return;
    if (lock->is_open) {
        lock_count_loss(lock, MISUSE_INSIDE, stamp_now());
        return;
    }
    if (state.kind != GHOST_KIND_RECORD)
        draft_spoil(&lock->draft, MISUSE_NOT_RECORD);
    uint8_t *field = draft_begin_field(&lock->draft);
    draft_value(&lock->draft, state, WIRE_STRING);
    draft_end_field(&lock->draft, field, FIELD_STATE);
    lock_emit(lock, type);
}

void ghost_init(ghost_lock *lock, ghost_value state) {
    emit_state(lock, RECORD_INIT, state);
}

void ghost_sync(ghost_lock *lock, ghost_value state) {
    emit_state(lock, RECORD_SYNC, state);
}
