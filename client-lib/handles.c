/* Making and freeing locks and guards. This is off the hot path: it allocates and takes mutexes. */
#include "host.h"
#include "node.h"
#include "process.h"

#include <errno.h>
#include <stdlib.h>

ghost_lock *lock_create(ghost_node *node, size_t index) {
    size_t room = spool_record_limit(&node->spool) - sizeof(struct record);
    size_t size = (sizeof(ghost_lock) + room + DRAFT_SLACK + CACHE_LINE) / CACHE_LINE * CACHE_LINE;
    ghost_lock *lock = aligned_alloc(CACHE_LINE, size);
    if (!lock)
        return NULL;
    uint8_t *draft = (uint8_t *)(lock + 1);
    struct lane *lane = node->spool.lanes[index];
    *lock = (ghost_lock){.draft = {draft, draft, draft + room, MISUSE_NONE},
                         .ring = spool_lane_ring(&node->spool, index),
                         .lane = lane,
                         .node = node,
                         .number = lane->state / 2,
                         .acquired = lane->acquired,
                         .is_open = lane->state % 2};
    return node->locks[index] = lock;
}

/* A lane passes to its next lock as it is, with whatever the collector has yet to read. */
static ghost_lock *find_free_lock(ghost_node *node, struct trouble *trouble) {
    size_t index = 1;
    while (index < SPOOL_MAX_LANES && node->locks[index] && node->locks[index]->in_use)
        index++;
    if (index == spool_lane_count(&node->spool) && !spool_add_lane(&node->spool, trouble))
        return NULL;
    ghost_lock *lock = node->locks[index] ? node->locks[index] : lock_create(node, index);
    if (lock)
        lock->in_use = true;
    else
        trouble_set(trouble, "there is no memory for a lock");
    return lock;
}

ghost_lock *ghost_lock_new(ghost_node *node) {
    if (!node || node->inherited)
        return NULL;
    struct host_state host = host_save();
    struct trouble trouble;
    process_lock();
    ghost_lock *lock = find_free_lock(node, &trouble);
    process_unlock();
    if (!lock && !atomic_exchange(&node->blind, true))
        report(node->options.name, "%s; from now on the daemon is told that events are missing",
               trouble.message);
    host_restore(host);
    return lock;
}

void ghost_lock_free(ghost_lock *lock) {
    if (!lock)
        return;
    if (lock->is_open)
        ghost_release_at(lock, NULL, GHOST_UNKNOWN, NULL);
    draft_clear(&lock->draft);
    process_lock();
    lock->in_use = false;
    process_unlock();
}

static ghost_guard *create_guard(ghost_node *node, const struct draft *draft) {
    int host_errno = errno;
    ghost_guard *guard = draft->spoiled ? NULL : calloc(1, sizeof *guard + draft_size(draft));
    errno = host_errno;
    if (!guard)
        return NULL;
    guard->node = node;
    guard->size = draft_size(draft);
    memcpy(guard->fields, draft->start, guard->size);
    process_lock();
    guard->next = node->guards;
    if (guard->next)
        guard->next->previous = guard;
    node->guards = guard;
    process_unlock();
    return guard;
}

static ghost_guard *take_guard(ghost_node *node, const ghost_value *instance, ghost_value name) {
    if (!node || node->inherited)
        return NULL;
    ghost_lock *lock = node->locks[0];
    pthread_mutex_lock(&node->own_lock_mutex);
    if (instance)
        draft_instance(&lock->draft, *instance);
    draft_guard(&lock->draft, name);
    ghost_guard *guard = create_guard(node, &lock->draft);
    lock_emit(lock, RECORD_TAKE);
    pthread_mutex_unlock(&node->own_lock_mutex);
    return guard;
}

ghost_guard *ghost_guard_take(ghost_node *node, ghost_value name) {
    return take_guard(node, NULL, name);
}

ghost_guard *ghost_guard_take_in(ghost_node *node, ghost_value instance, ghost_value name) {
    return take_guard(node, &instance, name);
}

static void part_with(ghost_guard *guard, enum record_type type) {
    if (!guard || guard->node->inherited)
        return;
    ghost_node *node = guard->node;
    atomic_store(&guard->last_opener, NULL);
    pthread_mutex_lock(&node->own_lock_mutex);
    draft_bytes(&node->locks[0]->draft, guard->fields, guard->size);
    lock_emit(node->locks[0], type);
    pthread_mutex_unlock(&node->own_lock_mutex);
}

void ghost_guard_give(ghost_guard *guard) {
    part_with(guard, RECORD_GIVE);
}

void ghost_guard_drop(ghost_guard *guard) {
    part_with(guard, RECORD_DROP);
}

void ghost_guard_free(ghost_guard *guard) {
    if (!guard)
        return;
    process_lock();
    *(guard->previous ? &guard->previous->next : &guard->node->guards) = guard->next;
    if (guard->next)
        guard->next->previous = guard->previous;
    process_unlock();
    free(guard);
}
