/* An acceptor. A step writes the disk and then replies. If the process is killed between the two,
 * the model takes the step as made, and the reply as lost. */
#include "disk.h"
#include "paxos.h"

#include <inttypes.h>
#include <stdio.h>

struct record {
    int64_t promised;
    struct vote last_vote;
    int64_t padding; /* so that no record spans two sectors */
};

/* The action and its arguments come before the acquire, so that they are known after a kill. */
static void begin(struct process *self, const struct message *request, struct record record) {
    ghost_lock *lock = self->lock;
    ghost_value me = ghost_int(self->id);
    ghost_instance(lock, ghost_int(request->decree));
    ghost_intend(lock, request->type == PREPARE ? "Promise" : "Vote");
    ghost_arg(lock, me);
    ghost_arg(lock, ghost_int(request->ballot));
    if (request->type == PROPOSE)
        ghost_arg(lock, ghost_int(request->vote.value));
    ghost_acquire(lock);
    ghost_open_named(lock, GHOST_TUPLE(ghost_str("Acceptor"), me));
    ghost_before(lock, "promised", GHOST_PARTIAL(me, ghost_int(record.promised)));
    ghost_before(
        lock, "lastVote",
        GHOST_PARTIAL(me, GHOST_RECORD(ghost_str("ballot"), ghost_int(record.last_vote.ballot),
                                       ghost_str("value"), ghost_int(record.last_vote.value))));
}

static void answer(struct process *self, uint16_t proposer, const struct message *request) {
    struct message reply = {REFUSE, self->id, request->decree, request->ballot, {0, 0}, 0};
    struct record record;
    disk_read(self->disk, request->decree, &record, sizeof record);
    if (request->ballot < record.promised) {
        reply.promised = record.promised;
        network_send(&self->network, proposer, reply);
        return;
    }
    if (request->type == PREPARE && request->ballot == record.promised)
        return;

    begin(self, request, record);
    record.promised = request->ballot;
    if (request->type == PROPOSE)
        record.last_vote = request->vote;
    disk_write(self->disk, request->decree, &record, sizeof record);
    reply.type = request->type == PREPARE ? PROMISE : VOTE;
    reply.vote = record.last_vote;
    network_send(&self->network, proposer, reply);
    ghost_release(self->lock, NULL);

    if (self->verbose)
        printf("decree %" PRId64 ": %s in ballot %" PRId64 "\n", request->decree,
               reply.type == PROMISE ? "promised" : "voted", request->ballot);
}

/* A seeded fault: recovery rebuilds each record from its vote. */
static void forget_promises(struct process *self) {
    struct record record;
    for (int64_t decree = 1;; decree++) {
        disk_read(self->disk, decree, &record, sizeof record);
        if (!record.promised)
            return;
        record.promised = record.last_vote.ballot;
        disk_write(self->disk, decree, &record, sizeof record);
    }
}

void acceptor_run(struct process *self) {
    if (self->fault == FAULT_FORGET_PROMISE)
        forget_promises(self);
    while (!self->network.stopped) {
        struct message request;
        uint16_t proposer = network_receive(&self->network, &request, -1);
        if (proposer && (request.type == PREPARE || request.type == PROPOSE) &&
            request.decree > 0 && request.decree <= MOST_DECREES)
            answer(self, proposer, &request);
    }
}
