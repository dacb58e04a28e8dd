#ifndef MEMCACHED_SERVER_H
#define MEMCACHED_SERVER_H

#include "storage.h"

#include <pthread.h>
#include <stdatomic.h>

enum { MAX_CONNECTIONS = 64 };

enum mode { MODE_SERIAL, MODE_MUTEX, MODE_BUCKETS, MODE_COUNT };

enum fault {
    FAULT_NONE,
    FAULT_EARLY_UNLOCK,
    FAULT_WRONG_BUCKET,
    FAULT_DUPLICATE,
    FAULT_NO_UNLOCK,
    FAULT_COUNT
};

/* Whoever holds the mutex may open the guard. */
struct latch {
    pthread_mutex_t mutex;
    ghost_guard *guard;
};

struct server {
    enum mode mode;
    enum fault fault;
    int listener;
    ghost_node *node, *environment;
    struct storage storage;
    struct latch latches[BUCKETS]; /* only the first, unless each bucket has its own */
    atomic_bool unlocked_early, overtaken;
};

/* A thread that serves one connection after another, as the model's connection `number`. */
struct worker {
    struct server *server;
    pthread_t thread;
    int number;
    ghost_lock *lock;
    ghost_guard *guard;
};

/* Returns when the client has gone, and closes the socket. */
void serve_connection(struct worker *worker, int socket);

#endif
