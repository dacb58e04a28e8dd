/* Starting and stopping a node, on the host's thread. */
#include "node.h"

#include "courier.h"
#include "host.h"
#include "process.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

/* How long past its bound a courier may take to stop, before it is left behind. */
#define STOP_GRACE (250 * STAMP_MILLISECOND)

void node_note(ghost_node *node, enum misuse misuse) {
    if (!(atomic_load_explicit(&node->misuses, memory_order_relaxed) & 1U << misuse))
        atomic_fetch_or(&node->misuses, 1U << misuse);
}

/* Bare system calls, since the C library's are cancellation points. */
void node_wake_courier(ghost_node *node) {
    if (atomic_load_explicit(&node->rung, memory_order_relaxed) || node->inherited ||
        atomic_exchange(&node->rung, true))
        return;
    int host_errno = errno;
    syscall(SYS_write, node->doorbell, &(uint64_t){1}, sizeof(uint64_t));
    errno = host_errno;
}

bool node_await_courier(const ghost_node *node) {
    if (node->inherited || node->phase == NODE_STOPPED)
        return false;
    int host_errno = errno;
    syscall(SYS_ppoll, NULL, 0, &(struct timespec){.tv_nsec = 200000}, NULL, 0);
    errno = host_errno;
    return true;
}

static void free_node(ghost_node *node) {
    for (ghost_guard *next; node->guards; node->guards = next) {
        next = node->guards->next;
        free(node->guards);
    }
    for (size_t i = 0; i < SPOOL_MAX_LANES; i++)
        free(node->locks[i]);
    courier_free(node->courier);
    spool_close(&node->spool);
    if (node->doorbell >= 0)
        close(node->doorbell);
    free(node);
}

/* A node whose spool cannot be used goes on without, and `notice` says so. The daemon may never
 * have heard of the run that a discarded spool held, so it is told of a gap. */
static bool open_spool(ghost_node *node, struct trouble *notice, struct trouble *trouble) {
    const char *path = node->options.spool;
    struct trouble discarded;
    if (*path && spool_open(&node->spool, &node->options, true, &discarded, trouble)) {
        if (!discarded.message[0])
            return true;
        trouble_set(notice, "what the spool %s held is lost: %s", path, discarded.message);
        if (!spool_add_lane(&node->spool, trouble))
            return false;
        node->spool.lanes[0]->lost_until = stamp_now();
        return true;
    }
    if (*path)
        trouble_set(notice, "going on without the spool %s: %s", path, trouble->message);
    return spool_open(&node->spool, &node->options, false, &discarded, trouble);
}

/* Ends the run of a process that died with this spool. Its records and the new run's share the
 * lanes, and the time at which it stopped tells them apart. */
static bool begin_run(ghost_node *node, struct trouble *trouble) {
    struct spool *spool = &node->spool;
    if (!spool_lane_count(spool) && !spool_add_lane(spool, trouble))
        return false;
    bool unfinished = spool->header->running;
    for (size_t i = 0; i < spool_lane_count(spool); i++) {
        ghost_lock *lock = lock_create(node, i);
        if (!lock)
            return trouble_fail(trouble, "there is no memory for a lock");
        if (lock->is_open)
            lock_abandon(lock);
        /* Even a run that was closed may have had threads that went on. */
        unfinished |= ring_head(&lock->ring) != ring_tail(&lock->ring);
    }
    if (unfinished && !spool_stop_run(spool, stamp_now() + 1)) {
        /* Runs have been merged, so nothing that is still to be collected can be trusted. */
        lock_count_loss(node->locks[0], MISUSE_FULL, stamp_now());
    }
    spool->header->running = true;
    return true;
}

/* The courier takes none of the host's signals. */
static bool start_courier(ghost_node *node, struct trouble *trouble) {
    sigset_t all, old;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &old);
    errno = pthread_create(&node->thread, NULL, courier_run, node->courier);
    pthread_sigmask(SIG_SETMASK, &old, NULL);
    return !errno || trouble_fail(trouble, "cannot start a thread: %m");
}

static bool start(ghost_node *node, struct trouble *notice, struct trouble *trouble) {
    node->doorbell = host_spare_streams(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK));
    if (node->doorbell < 0)
        return trouble_fail(trouble, "cannot make an eventfd: %m");
    if (!open_spool(node, notice, trouble) || !begin_run(node, trouble))
        return false;
    node->courier = courier_new(node, trouble);
    if (!node->courier || !start_courier(node, trouble))
        return false;
    process_add_node(node);
    return true;
}

static ghost_node *create_node(const char *address, const char *name, const char *options) {
    ghost_node *node = calloc(1, sizeof *node);
    if (!node) {
        report(name ? name : "", "monitoring is off: there is no memory");
        return NULL;
    }
    node->doorbell = node->spool.file = -1;
    pthread_mutex_init(&node->own_lock_mutex, NULL);

    struct trouble notice = {""}, trouble;
    bool started = options_read(&node->options, address, name, options, &trouble);
    process_lock();
    started = started && start(node, &notice, &trouble);
    process_unlock();
    if (notice.message[0])
        report(node->options.name, "%s", notice.message);
    if (started)
        return node;
    report(node->options.name, "monitoring is off: %s", trouble.message);
    free_node(node);
    return NULL;
}

ghost_node *ghost_connect(const char *address, const char *name, const char *options) {
    if (!address)
        address = secure_getenv("GHOSTLOCK_ADDRESS");
    if (!address || !*address)
        return NULL;
    struct host_state host = host_save();
    ghost_node *node = create_node(address, name, options);
    host_restore(host);
    return node;
}

bool ghost_flush(ghost_node *node, unsigned timeout_ms) {
    if (!node)
        return true;
    stamp now = stamp_after_accesses(), deadline = now + timeout_ms * STAMP_MILLISECOND;
    stamp wanted = node->flush_wanted;
    while (wanted < now && !atomic_compare_exchange_weak(&node->flush_wanted, &wanted, now))
        continue;
    node_wake_courier(node);
    while (node->acknowledged <= now && stamp_now() < deadline && node_await_courier(node))
        continue;
    return node->acknowledged > now;
}

uint64_t ghost_lost(const ghost_node *node) {
    uint64_t lost = 0;
    for (size_t i = 0; node && i < spool_lane_count(&node->spool); i++)
        lost += node->spool.lanes[i]->lost;
    return lost;
}

void node_begin_stop(ghost_node *node, enum node_phase how) {
    if (node->stop_asked)
        return;
    node->stop_asked = true;
    node->stop_by = stamp_now() + (stamp)node->options.close_ms * STAMP_MILLISECOND;
    node->phase = how;
    node_wake_courier(node);
}

static void report_use_after_fork(const ghost_node *node) {
    for (size_t i = 0; i < SPOOL_MAX_LANES && node->spool.lanes[i]; i++) {
        if (node->spool.lanes[i]->state) {
            report(node->options.name, "sections after a fork were not reported: the child needs "
                                       "a node of its own");
            return;
        }
    }
}

bool node_finish_stop(ghost_node *node) {
    while (stamp_now() < node->stop_by + STOP_GRACE && node_await_courier(node))
        continue;
    if (atomic_exchange(&node->stop_awaited, true))
        return false;
    if (node->inherited) {
        report_use_after_fork(node);
        return false;
    }
    /* A name server, a file system or a reporter can hold the courier up for any time. */
    bool stopped = node->phase == NODE_STOPPED;
    /* The last thread of a process runs its exit handlers, and may be this very courier. */
    if (stopped && !pthread_equal(node->thread, pthread_self()))
        pthread_join(node->thread, NULL);
    else
        pthread_detach(node->thread);
    return stopped;
}

void ghost_close(ghost_node *node) {
    if (!node)
        return;
    struct host_state host = host_save();
    process_lock();
    bool first = !node->stop_asked;
    node_begin_stop(node, NODE_CLOSING);
    process_unlock();
    if (first && node_finish_stop(node) && process_remove_node(node))
        free_node(node);
    host_restore(host);
}

void node_disown(ghost_node *node) {
    if (!node->inherited) {
        courier_disown(node->courier);
        close(node->doorbell);
    }
    node->doorbell = -1;
    node->inherited = true;
    spool_disown(&node->spool);
}
