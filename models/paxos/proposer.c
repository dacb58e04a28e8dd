/* A proposer. It tries to get its own value chosen for each decree in turn, and learns which was.
 * A ballot's last digit is its proposer's id. */
#include "disk.h"
#include "paxos.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum { BALLOTS_A_ROUND = MOST_PROPOSERS + 1, FIRST_TIMEOUT_MS = 2, LAST_TIMEOUT_MS = 256 };

struct proposer {
    struct process *process;
    const uint16_t *acceptors;
    struct {
        int64_t decided, round;
    } durable; /* so that no ballot is used again after a crash */
    int64_t decree, ballot;
    int timeout_ms;
};

struct replies {
    bool from[ACCEPTORS + 1];
    int count;
    struct vote latest;
};

static void begin(struct proposer *self, const char *action) {
    ghost_lock *lock = self->process->lock;
    ghost_instance(lock, ghost_int(self->decree));
    ghost_intend(lock, action);
    ghost_arg(lock, ghost_int(self->ballot));
}

static void acquire(struct proposer *self) {
    ghost_lock *lock = self->process->lock;
    ghost_acquire(lock);
    ghost_open_named(lock, GHOST_TUPLE(ghost_str("Ballot"), ghost_int(self->ballot)));
}

static void broadcast(struct proposer *self, enum message_type type, int64_t value) {
    struct message message = {type, 0, self->decree, self->ballot, {self->ballot, value}, 0};
    for (int i = 0; i < ACCEPTORS; i++)
        network_send(&self->process->network, self->acceptors[i], message);
}

static void count_reply(struct replies *replies, const struct message *reply, enum fault fault) {
    if (replies->from[reply->acceptor] && fault != FAULT_COUNT_REPLIES)
        return;
    replies->from[reply->acceptor] = true;
    replies->count++;
    if (reply->vote.ballot > replies->latest.ballot)
        replies->latest = reply->vote;
}

/* False if the ballot is refused, or if the acceptors fall silent. */
static bool await_quorum(struct proposer *self, enum message_type type, struct replies *replies) {
    enum fault fault = self->process->fault;
    struct message reply;
    while (replies->count < QUORUM) {
        if (!network_receive(&self->process->network, &reply,
                             fault == FAULT_NO_TIMEOUT ? -1 : self->timeout_ms))
            return false;
        if (reply.decree != self->decree || reply.ballot != self->ballot)
            continue;
        if (reply.type == REFUSE) {
            self->durable.round = reply.promised / BALLOTS_A_ROUND;
            return false;
        }
        if (reply.type == (int)type && reply.acceptor >= 1 && reply.acceptor <= ACCEPTORS)
            count_reply(replies, &reply, fault);
    }
    return true;
}

static void prepare(struct proposer *self) {
    struct process *process = self->process;
    self->ballot = ++self->durable.round * BALLOTS_A_ROUND;
    if (process->fault != FAULT_SHARED_BALLOTS)
        self->ballot += process->id;
    disk_write(process->disk, 0, &self->durable, sizeof self->durable);
    begin(self, "Prepare");
    acquire(self);
    broadcast(self, PREPARE, 0);
    ghost_release(process->lock, NULL);
}

static void propose(struct proposer *self, int64_t value, const struct replies *promises) {
    ghost_lock *lock = self->process->lock;
    ghost_value quorum[ACCEPTORS];
    size_t size = 0;
    for (int acceptor = 1; acceptor <= ACCEPTORS; acceptor++)
        if (promises->from[acceptor])
            quorum[size++] = ghost_int(acceptor);
    begin(self, "Propose");
    ghost_arg(lock, ghost_int(value));
    ghost_arg(lock, ghost_set(quorum, size));
    acquire(self);
    broadcast(self, PROPOSE, value);
    ghost_release(lock, NULL);
}

static void learn(struct proposer *self, int64_t value) {
    struct process *process = self->process;
    begin(self, "Learn");
    ghost_arg(process->lock, ghost_int(value));
    acquire(self);
    self->durable.decided = self->decree;
    ghost_release(process->lock, NULL);
    disk_write(process->disk, 0, &self->durable, sizeof self->durable);
    if (process->verbose)
        printf("decree %" PRId64 ": learned %" PRId64 "\n", self->decree, value);
}

static bool try_ballot(struct proposer *self) {
    struct replies promises = {0}, votes = {0};
    int64_t value = self->process->id * (MOST_DECREES + INT64_C(1)) + self->decree;
    prepare(self);
    if (!await_quorum(self, PROMISE, &promises))
        return false;
    if (promises.latest.ballot && self->process->fault != FAULT_OWN_VALUE)
        value = promises.latest.value;
    propose(self, value, &promises);
    if (!await_quorum(self, VOTE, &votes))
        return false;
    learn(self, value);
    return true;
}

/* A random pause keeps rivals from refusing each other for ever. */
static void back_off(struct proposer *self) {
    usleep((useconds_t)network_draw(&self->process->network, 500 * self->timeout_ms));
    if (self->timeout_ms < LAST_TIMEOUT_MS)
        self->timeout_ms *= 2;
}

int64_t proposer_run(struct process *self, const uint16_t acceptors[ACCEPTORS], int64_t decrees) {
    struct proposer proposer = {self, acceptors, .timeout_ms = FIRST_TIMEOUT_MS};
    disk_read(self->disk, 0, &proposer.durable, sizeof proposer.durable);
    int64_t before = proposer.durable.decided;
    while (proposer.durable.decided < decrees && !self->network.stopped) {
        proposer.decree = proposer.durable.decided + 1;
        if (try_ballot(&proposer))
            proposer.timeout_ms = FIRST_TIMEOUT_MS;
        else
            back_off(&proposer);
    }
    return proposer.durable.decided - before;
}
