/* Each atomic access is a section. Nothing orders the threads' sections: the monitor finds an order
 * from the values that they saw. */
#include "hashset.h"

#include "fault.h"

#include <unistd.h>

static const char *const operations[] = {"insert", "remove", "contains"};
static const char *const answers[] = {"absent", "present", "full"};

struct call {
    struct hashset *set;
    struct cursor *cursor;
    ghost_lock *lock;
    enum operation operation;
};

static void acquire(const struct call *call) {
    ghost_instance(call->lock, ghost_int(call->set->id));
    ghost_arg(call->lock, ghost_int(call->cursor->id));
    ghost_acquire(call->lock);
    ghost_open_named(call->lock, GHOST_TUPLE(ghost_str("Cursor"), ghost_int(call->cursor->id)));
}

static void report_slot(ghost_lock *lock, uint32_t index, uint64_t seen) {
    ghost_arg(lock, ghost_int(index));
    ghost_before(lock, "slots",
                 GHOST_PARTIAL(ghost_int(index),
                               GHOST_RECORD(ghost_str("key"), ghost_int((int64_t)(seen / 2)),
                                            ghost_str("present"), ghost_bool(seen % 2))));
}

static uint64_t load(const struct call *call, uint32_t index) {
    acquire(call);
    uint64_t seen = atomic_load(&call->set->slots[index]);
    report_slot(call->lock, index, seen);
    ghost_release(call->lock, "Load");
    return seen;
}

static bool swap(const struct call *call, uint32_t index, uint64_t seen) {
    uint64_t wanted = 2 * (uint64_t)call->cursor->key + (call->operation == INSERT);
    fault_meet(BEFORE_SWAP);
    acquire(call);
    if (fault_is(FAULT_PLAIN_STORE)) {
        atomic_store(&call->set->slots[index], wanted);
    } else if (!atomic_compare_exchange_strong(&call->set->slots[index], &seen, wanted)) {
        ghost_stutter(call->lock);
        return false;
    }
    report_slot(call->lock, index, seen);
    ghost_release(call->lock, "Swap");
    return true;
}

/* A seeded fault: it retries with the value that it first saw, which will never be there again. */
static void retry_without_loading(const struct call *call, uint32_t index, uint64_t seen) {
    while (!swap(call, index, seen))
        usleep(10000);
}

static enum answer search(const struct call *call) {
    struct cursor *cursor = call->cursor;
    while (cursor->passed < HASHSET_SIZE) {
        uint32_t index = (cursor->key + cursor->passed) % HASHSET_SIZE;
        uint64_t seen = load(call, index);
        bool present = seen % 2;
        if (seen && seen / 2 != cursor->key)
            cursor->passed++;
        else if (call->operation != (present ? REMOVE : INSERT) || swap(call, index, seen))
            return present ? PRESENT : ABSENT;
        else if (fault_is(FAULT_STALE_RETRY))
            retry_without_loading(call, index, seen);
        else
            cursor->passed += fault_is(FAULT_MOVE_ON); /* The winner may have had the same key. */
    }
    return call->operation == INSERT ? FULL : ABSENT;
}

enum answer hashset_apply(struct hashset *set, struct cursor *cursor, ghost_lock *lock,
                          enum operation operation, uint32_t key) {
    const struct call call = {set, cursor, lock, operation};
    acquire(&call);
    cursor->key = key;
    cursor->passed = 0;
    fault_meet(IN_BEGIN);
    ghost_arg(lock, ghost_str(operations[operation]));
    ghost_arg(lock, ghost_int(key));
    ghost_release(lock, "Begin");

    enum answer answer = search(&call);

    acquire(&call);
    ghost_arg(lock, ghost_str(answers[answer]));
    ghost_release(lock, "Return");
    return answer;
}
