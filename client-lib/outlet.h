/* Where the journal's parcels go: to a daemon, or into a file. Only the courier uses an outlet. */
#pragma once

#include "node.h"

#include <poll.h>

/* What the courier needs to know after a turn. */
struct outlet_status {
    struct pollfd awaited; /* fd is -1 if there is none */
    stamp next_turn;       /* at the latest */
    bool wants_heartbeat;
    bool failing; /* the last attempt to reach it failed */
    bool was_reached;
};

struct outlet {
    /* Does what can be done without blocking. With `last`, the journal will get no more. */
    void (*turn)(struct outlet *outlet, bool last);
    /* These two may be NULL. One ends a back-off, and the other is the courier's last act. */
    void (*hurry)(struct outlet *outlet);
    void (*hang_up)(struct outlet *outlet);
    /* In a forked child: closes its descriptor without a word, and touches nothing else. */
    void (*disown)(struct outlet *outlet);
    void (*free)(struct outlet *outlet);

    ghost_node *node;
    struct outlet_status status;
    struct trouble reported; /* so that the same trouble is told once */
};

struct outlet *link_outlet_new(ghost_node *node, struct trouble *trouble);
struct outlet *file_outlet_new(ghost_node *node, struct trouble *trouble);

/* Lets the journal's oldest parcel go. */
void outlet_acknowledge(struct outlet *outlet);
void outlet_note_failure(struct outlet *outlet, const struct trouble *trouble);
void outlet_note_success(struct outlet *outlet);
