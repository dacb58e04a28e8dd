/* Node B answers each request with a value of its own choosing. */
#include "pingpong.h"

#include <poll.h>
#include <stdio.h>

/* So often, B is slower than A's time-out. A then asks twice, and gets a stale answer. */
enum { SLOW_EVERY = 128, SLOW_MS = 3 * FIRST_TIMEOUT_MS };

struct node_b {
    ghost_lock *lock;
    ghost_guard *guard;
    struct channel *channel;
    int64_t work;
    int64_t answers;
};

/* It blocks inside its section: the step takes place whenever the request arrives. */
static bool receive_request(struct node_b *b) {
    struct message request;
    ghost_acquire(b->lock);
    ghost_open(b->lock, b->guard);
    if (!channel_receive(b->channel, &request, LONGEST_TIMEOUT_MS)) {
        ghost_stutter(b->lock);
        return false;
    }
    b->work = request.number;
    ghost_after(b->lock, "work", ghost_int(b->work));
    ghost_release(b->lock, "BRecv");
    return true;
}

static void send_reply(struct node_b *b) {
    struct message reply = {.number = b->work, .answer = ++b->answers};
    ghost_acquire(b->lock);
    ghost_open(b->lock, b->guard);
    ghost_arg(b->lock, ghost_int(reply.answer));
    channel_send(b->channel, reply);
    ghost_release(b->lock, "BSend");
}

static void stall(const struct plan *plan) {
    puts("b: stalled");
    fflush(stdout);
    while (!plan->recovered && !plan->stopping)
        poll(NULL, 0, LONGEST_TIMEOUT_MS);
}

void run_node_b(ghost_node *node, struct channel *channel, const struct plan *plan) {
    struct node_b b = {.lock = ghost_lock_new(node),
                       .guard = ghost_guard_take(node, ghost_str("NodeB")),
                       .channel = channel};
    while (!plan->stopping) {
        if (!receive_request(&b))
            continue;
        if ((b.answers + 1) % SLOW_EVERY == 0)
            poll(NULL, 0, SLOW_MS);
        send_reply(&b);
        if (b.answers == FAULT_ROUND && plan->fault == FAULT_GUARD)
            ghost_guard_take(node, ghost_str("NodeA"));
        if (b.answers == FAULT_ROUND && plan->fault == FAULT_STALL)
            stall(plan);
    }
}
