#include "process.h"

#include "host.h"
#include "node.h"

#include <stdlib.h>
#include <sys/stat.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t fork_hooks = PTHREAD_ONCE_INIT;
static ghost_node *nodes;
static unsigned couriers; /* never more than there are */
static bool exit_hooked, exit_hooked_after_tls, exiting;

static void disown_nodes(void) {
    struct host_state host = host_save();
    for (ghost_node *node = nodes; node; node = node->next)
        node_disown(node);
    couriers = 0;
    process_unlock();
    host_restore(host);
}

static void hook_fork(void) {
    pthread_atfork(process_lock, process_unlock, disown_nodes);
}

void process_lock(void) {
    pthread_once(&fork_hooks, hook_fork);
    pthread_mutex_lock(&mutex);
}

void process_unlock(void) {
    pthread_mutex_unlock(&mutex);
}

/* Other threads may still be in their sections, so nothing is freed. A signal handler that
 * calls exit may have interrupted the mutex's holder, so it is not awaited for ever. */
static void stop_nodes(void) {
    struct timespec deadline = {.tv_sec = time(NULL) + 2};
    if (pthread_mutex_timedlock(&mutex, &deadline))
        return;
    exiting = true;
    ghost_node *first = nodes;
    for (ghost_node *node = first; node; node = node->next)
        node_begin_stop(node, NODE_EXITING);
    process_unlock();
    struct host_state host = host_save();
    for (ghost_node *node = first; node; node = node->next)
        node_finish_stop(node);
    host_restore(host);
}

void process_add_node(ghost_node *node) {
    node->next = nodes;
    nodes = node;
    /* Exit handlers run last first, and ours must run before OpenSSL's. */
    bool tls = node->options.scheme == SCHEME_TLS;
    if (!exit_hooked || (tls && !exit_hooked_after_tls))
        exit_hooked = !atexit(stop_nodes);
    exit_hooked_after_tls |= tls;
}

bool process_remove_node(ghost_node *node) {
    process_lock();
    bool removed = !exiting;
    ghost_node **link = &nodes;
    while (*link != node)
        link = &(*link)->next;
    if (removed)
        *link = node->next;
    process_unlock();
    return removed;
}

void process_count_courier(int change) {
    process_lock();
    couriers += change;
    process_unlock();
}

/* A main thread that has ended is still listed, but no longer leads to the program's file. The
 * list has two links more than it has threads. */
void process_stop_if_deserted(ghost_node *node) {
    if (readlink("/proc/self/exe", &(char){0}, 1) >= 0 || errno != ENOENT)
        return;
    struct stat threads;
    process_lock();
    if (!stat("/proc/self/task", &threads) && threads.st_nlink == 2 + 1 + couriers)
        node_begin_stop(node, NODE_EXITING);
    process_unlock();
}
