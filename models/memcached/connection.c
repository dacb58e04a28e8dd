/* The server's three actions, for one connection. */
#include "edge.h"
#include "server.h"

#include <stdlib.h>
#include <unistd.h>

static void begin_step(struct worker *worker, const char *action) {
    ghost_intend(worker->lock, action);
    ghost_arg(worker->lock, ghost_int(worker->number));
    ghost_acquire(worker->lock);
    ghost_open(worker->lock, worker->guard);
}

static bool receive(struct worker *worker, struct edge *edge, struct command *command) {
    if (!edge_read(edge, command))
        return false;
    begin_step(worker, "Receive");
    ghost_after(worker->lock, "held",
                GHOST_PARTIAL(ghost_int(worker->number), MODEL_COMMAND(command)));
    ghost_release(worker->lock, NULL);
    return true;
}

static struct latch *latch_for(struct server *server, const struct command *command) {
    if (server->mode != MODE_BUCKETS)
        return &server->latches[0];
    if (server->fault == FAULT_WRONG_BUCKET && command->op == OP_DELETE)
        return &server->latches[command->key.hash % (BUCKETS - 1)]; /* the fault: % for & */
    return &server->latches[command->key.hash % BUCKETS];
}

/* A seeded fault: the first get lets go of the mutex before it has read. So that the race is sure
 * to happen, it then waits until another thread has been through. */
static bool unlock_early(struct server *server, struct latch *latch, enum op op) {
    if (server->fault != FAULT_EARLY_UNLOCK || op != OP_GET ||
        atomic_exchange(&server->unlocked_early, true))
        return false;
    server->overtaken = false;
    pthread_mutex_unlock(&latch->mutex);
    while (!server->overtaken)
        usleep(1000);
    return true;
}

static void unlock(struct server *server, struct latch *latch, const struct response *response) {
    if (server->fault == FAULT_NO_UNLOCK && !strcmp(response->status, "NOT_FOUND"))
        return; /* the fault: an early return */
    if (server->fault == FAULT_EARLY_UNLOCK)
        server->overtaken = true;
    pthread_mutex_unlock(&latch->mutex);
}

static struct response process(struct worker *worker, struct command *command) {
    struct server *server = worker->server;
    struct latch *latch = latch_for(server, command);
    pthread_mutex_lock(&latch->mutex);
    begin_step(worker, "Process");
    if (server->mode != MODE_SERIAL)
        ghost_open(worker->lock, latch->guard);
    if (server->mode == MODE_BUCKETS)
        storage_claim(&server->storage, &command->key, worker->lock);
    bool unlocked = unlock_early(server, latch, command->op);
    struct response response = storage_apply(&server->storage, command);
    ghost_after(worker->lock, "held",
                GHOST_PARTIAL(ghost_int(worker->number), MODEL_RESPONSE(&response)));
    ghost_release(worker->lock, NULL);
    if (!unlocked)
        unlock(server, latch, &response);
    return response;
}

static void respond(struct worker *worker, struct edge *edge, const struct key *key,
                    struct response response) {
    begin_step(worker, "Respond");
    ghost_release(worker->lock, NULL);
    edge_write(edge, key, &response);
    free(response.value);
}

void serve_connection(struct worker *worker, int socket) {
    struct edge *edge = edge_open(socket, worker->number, worker->server->environment);
    for (struct command command; receive(worker, edge, &command);)
        respond(worker, edge, &command.key, process(worker, &command));
    edge_close(edge);
}
