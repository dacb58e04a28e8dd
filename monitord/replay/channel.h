/* One connection to a daemon, in either encoding, from the sending side. */
#pragma once

#include "net/link.h"
#include "wire/sender.h"

/* What all channels of one replay share. */
struct destination {
    struct address address;
    SSL_CTX *tls;      /* NULL unless the address asks for it */
    const char *token; /* NULL for none */
    bool frames;       /* or else JSON Lines */
};

struct channel {
    struct link link;
    struct wire_sender *sender; /* NULL for JSON Lines */
    struct text out, in;
    bool has_ended;    /* the daemon has closed it */
    bool awaits_flush; /* JSON Lines: the daemon has yet to answer */
};

/* With frames, it carries only this node's events. Close it even if this fails. */
bool channel_open(struct channel *channel, const struct destination *destination,
                  const struct datum *node, struct error *error);
void channel_close(struct channel *channel);

bool channel_add(struct channel *channel, const struct event *event, struct error *error);

enum channel_goal {
    GOAL_WRITTEN,      /* what was added is in the sockets */
    GOAL_ACKNOWLEDGED, /* the daemon has committed it */
    GOAL_FINISHED,     /* and has been told that there is no more */
    GOAL_CLOSED,       /* and has committed that too, and closed its end */
};

/* Blocks until every channel has reached the goal. */
bool channels_reach(struct channel *channels, size_t count, enum channel_goal goal,
                    struct error *error);
