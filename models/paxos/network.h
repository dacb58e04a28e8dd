/* UDP on loopback, made to lose, duplicate and reorder what is sent. */
#ifndef PAXOS_NETWORK_H
#define PAXOS_NETWORK_H

#include <stdbool.h>
#include <stdint.h>

struct vote {
    int64_t ballot, value; /* zeros: none */
};

enum message_type { PREPARE, PROMISE, PROPOSE, VOTE, REFUSE };

struct message {
    int32_t type, acceptor;
    int64_t decree, ballot;
    struct vote vote; /* PROMISE: the last one. PROPOSE: the one asked for */
    int64_t promised; /* REFUSE: the ballot to beat */
};

struct network {
    int loss, duplication, reordering; /* in percent */
    unsigned short random[3];
    int socket, signals;
    uint16_t port;
    bool stopped; /* SIGINT or SIGTERM has come */
    struct message held;
    uint16_t held_for; /* 0: nothing is held back */
};

/* Binds `port`, or picks one if that is 0. */
bool network_open(struct network *network);
void network_send(struct network *network, uint16_t port, struct message message);
/* The sender's port, or 0 on a time-out or when stopped. A negative time-out is none. */
uint16_t network_receive(struct network *network, struct message *message, int timeout_ms);
/* A random number below `bound`. */
int network_draw(struct network *network, int bound);

#endif
