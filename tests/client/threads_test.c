/* Many threads on one node. This also runs under ThreadSanitizer. */
#include "receiver.h"

#include <pthread.h>
#include <stdatomic.h>

enum { THREADS = 6, EACH = 5000, TOTAL = THREADS * EACH };

static ghost_node *node;
static ghost_guard *guard;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int64_t counter;
static atomic_int working;

/* The section begins outside the mutex, so only `opened` shows that the guard is not shared. */
static void *increment(void *unused) {
    ghost_lock *lock = ghost_lock_new(node);
    for (int i = 0; i < EACH; i++) {
        ghost_intend(lock, "Increment");
        ghost_acquire(lock);
        pthread_mutex_lock(&mutex);
        ghost_open(lock, guard);
        ghost_arg(lock, ghost_int(counter++));
        ghost_release(lock, NULL);
        pthread_mutex_unlock(&mutex);
        if (i % 500 == 0) {
            ghost_guard *own = ghost_guard_take(node, ghost_int(i));
            ghost_guard_give(own);
            ghost_guard_free(own);
            ghost_lock_free(lock);
            lock = ghost_lock_new(node);
            ghost_flush(node, 1);
        }
    }
    working--;
    return unused;
}

static uint64_t run_threads(const char *options) {
    pthread_t threads[THREADS];
    receiver_listen();
    node = ghost_connect(receiver.address, "n", options);
    guard = ghost_guard_take(node, ghost_str("Counter"));
    counter = 0;
    working = THREADS;
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, increment, NULL), 0);
    for (size_t cuts = 1; working; receiver_work()) {
        if (receiver.events.count > cuts * TOTAL / 5) {
            receiver_hang_up();
            cuts++;
        }
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    uint64_t lost = ghost_lost(node);
    receiver_close_node(node);
    return lost;
}

/* Returns how many increments arrived. Each had the guard only after the one before it. */
static size_t expect_guard_never_shared(void) {
    static struct tenure { nanos opened, released; } tenures[TOTAL];
    nanos acquired[THREADS + 1] = {0}, free_since = 0;
    size_t count = 0;
    memset(tenures, 0, sizeof tenures);
    VECTOR_EACH(event, &receiver.events) {
        if (event->type <= EVENT_ACQUIRE)
            acquired[event->thread.integer] = event->time;
        if (counted(event) < 0)
            continue;
        assert_false(tenures[counted(event)].released);
        tenures[counted(event)] =
            (struct tenure){nanos_max(event->opened, acquired[event->thread.integer]),
                            nanos_max(event->time, event->release)};
    }
    for (size_t i = 0; i < TOTAL; i++) {
        if (!tenures[i].released)
            continue;
        assert_in_range(tenures[i].opened, free_since, tenures[i].released);
        free_since = tenures[i].released;
        count++;
    }
    return count;
}

static void waiting_threads_lose_nothing_across_reconnections(void **state) {
    (void)state;
    assert_int_equal(run_threads("wait=on,buffer=4k,journal=256k,close_ms=60000"), 0);
    assert_int_equal(expect_guard_never_shared(), TOTAL);
    assert_true(receiver.connections > 1);
}

static void dropping_threads_account_for_every_event(void **state) {
    (void)state;
    receiver.host.clock = "another machine";
    uint64_t lost = run_threads("buffer=4k,journal=256k,close_ms=60000"), told = 0;
    VECTOR_EACH(event, &receiver.events)
        told += (uint64_t)event->lost;
    size_t arrived =
        expect_guard_never_shared() + receiver.counts[EVENT_TAKE] + receiver.counts[EVENT_GIVE];
    assert_int_equal(told, lost);
    assert_int_equal(arrived + lost, TOTAL + 1 + 2 * TOTAL / 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RECEIVER_TEST(waiting_threads_lose_nothing_across_reconnections),
        RECEIVER_TEST(dropping_threads_account_for_every_event),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
