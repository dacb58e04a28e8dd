/* One end of a pair of UDP sockets on loopback. They keep order, and lose what they are told to,
 * besides what a full socket buffer loses. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct message {
    int64_t number;
    int64_t answer; /* in a reply */
};

struct channel {
    int socket;
    double loss; /* the share of this end's messages that is lost */
    unsigned short random[3];
};

bool channel_pair(struct channel ends[2], double loss, unsigned seed);

void channel_send(struct channel *channel, struct message message);
/* These are false at the time-out, and after a signal. */
bool channel_await(const struct channel *channel, int timeout_ms);
bool channel_receive(const struct channel *channel, struct message *message, int timeout_ms);
