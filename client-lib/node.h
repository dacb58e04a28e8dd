/* A node, and the handles that the host holds. Threads write records into their locks' lanes; the
 * node's one background thread, the courier, collects and delivers them. */
#pragma once

#include "draft.h"
#include "spool.h"

#include <pthread.h>

struct ghost_lock {
    alignas(CACHE_LINE) struct draft draft;
    struct ring ring;
    uint64_t safe_head; /* up to here it may write without a look at the ring's tail */
    struct lane *lane;
    ghost_node *node;
    uint64_t number; /* of the last section */
    stamp acquired, opened;
    bool is_open;
    bool in_use; /* under the process's mutex */
};

struct ghost_guard {
    ghost_node *node;
    ghost_guard *previous, *next; /* under the process's mutex */
    _Atomic(const ghost_lock *) last_opener;
    size_t size;
    uint8_t fields[];
};

/* How far a node is with stopping. The host asks, and the courier answers. */
enum node_phase { NODE_RUNNING, NODE_CLOSING, NODE_EXITING, NODE_STOPPED };

struct ghost_node {
    struct options options;
    struct spool spool;

    /* Under the process's mutex. The first lock is the node's own, for what guards do. */
    ghost_lock *locks[SPOOL_MAX_LANES];
    ghost_guard *guards;
    ghost_node *next;
    pthread_mutex_t own_lock_mutex;

    struct courier *courier;
    pthread_t thread;
    int doorbell;    /* an eventfd that wakes the courier */
    bool inherited;  /* through fork: there is no courier */
    bool stop_asked; /* under the process's mutex */
    atomic_bool stop_awaited;
    stamp stop_by; /* set before `phase` leaves NODE_RUNNING */

    _Atomic int phase;
    atomic_bool opens_by_name;
    atomic_bool blind; /* a thread has no lock, so any event may be missing */
    atomic_bool rung;
    atomic_uint misuses;        /* a bit for each */
    _Atomic stamp flush_wanted; /* a watermark must pass this time */
    _Atomic stamp acknowledged; /* the watermark that the daemon has stored */
};

void node_note(ghost_node *node, enum misuse misuse);
/* Does not block. */
void node_wake_courier(ghost_node *node);
/* Sleeps a little, and is no cancellation point. False if the courier will do no more. */
bool node_await_courier(const ghost_node *node);

/* Stopping is in two halves, so that several nodes can share the wait. */
void node_begin_stop(ghost_node *node, enum node_phase how);
/* Whether the node may now be freed. */
bool node_finish_stop(ghost_node *node);
/* In a forked child. */
void node_disown(ghost_node *node);

/* The lock for the lane of this index, or NULL for want of memory. */
ghost_lock *lock_create(ghost_node *node, size_t index);
/* Publishes the draft as an event outside any section. */
void lock_emit(ghost_lock *lock, enum record_type type);
/* Gives up the section that is open in the lock's lane, perhaps since an earlier process. */
void lock_abandon(ghost_lock *lock);
void lock_count_loss(ghost_lock *lock, enum misuse misuse, stamp time);
