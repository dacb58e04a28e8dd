/* Node A sends its counter until B answers it. */
#include "pingpong.h"

struct node_a {
    ghost_lock *lock;
    ghost_guard *guard;
    struct channel *channel;
    int64_t ctr;
    bool counts_stale_answer;
};

static void send_request(struct node_a *a) {
    ghost_acquire(a->lock);
    ghost_open(a->lock, a->guard);
    ghost_before(a->lock, "ctr", ghost_int(a->ctr));
    channel_send(a->channel, (struct message){.number = a->ctr});
    ghost_release(a->lock, "ASend");
}

static void receive_reply(struct node_a *a) {
    struct message reply;
    ghost_acquire(a->lock);
    ghost_open(a->lock, a->guard);
    if (!channel_receive(a->channel, &reply, 0)) {
        ghost_stutter(a->lock);
        return;
    }
    if (reply.number == a->ctr) {
        a->ctr++;
    } else if (a->counts_stale_answer && a->ctr >= FAULT_ROUND) {
        a->ctr++; /* the fault: this answers a request that was sent twice */
        a->counts_stale_answer = false;
    }
    ghost_before(a->lock, "NextReply",
                 GHOST_TUPLE(ghost_int(reply.number), ghost_int(reply.answer)));
    ghost_after(a->lock, "ctr", ghost_int(a->ctr));
    ghost_release(a->lock, "ARecv");
}

/* False if the time ran out first. */
static bool await_answer(struct node_a *a, int timeout_ms) {
    int64_t asked = a->ctr;
    while (a->ctr == asked && channel_await(a->channel, timeout_ms))
        receive_reply(a);
    return a->ctr != asked;
}

int64_t run_node_a(ghost_node *node, struct channel *channel, const struct plan *plan) {
    struct node_a a = {.lock = ghost_lock_new(node),
                       .guard = ghost_guard_take(node, ghost_str("NodeA")),
                       .channel = channel,
                       .counts_stale_answer = plan->fault == FAULT_STALE};
    double usual_loss = channel->loss;
    int timeout_ms = FIRST_TIMEOUT_MS;
    while (a.ctr < plan->rounds && !plan->stopping) {
        bool outage = plan->fault == FAULT_OUTAGE && a.ctr >= FAULT_ROUND && !plan->recovered;
        channel->loss = outage ? 1 : usual_loss;
        send_request(&a);
        if (await_answer(&a, timeout_ms))
            timeout_ms = FIRST_TIMEOUT_MS;
        else if (timeout_ms < LONGEST_TIMEOUT_MS)
            timeout_ms *= 2;
    }
    return a.ctr;
}
