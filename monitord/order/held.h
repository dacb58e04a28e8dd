/* RELEASE WITHIN: warns of a section that stays open too long. */
#pragma once

#include "finding/ledger.h"
#include "order/section.h"

struct watched {
    struct section *section;
    struct finding *warning; /* NULL until it is overdue */
};

/* Start with {.limit, .ledger}. With a limit of TIME_NEVER it does nothing. */
struct held {
    nanos limit;
    struct ledger *ledger;
    VECTOR(struct watched) open;
};

void held_open(struct held *held, struct section *section);
/* The section, which need not have been given to held_open, closed at that time. */
void held_close(struct held *held, struct section *section, nanos time);
/* All of the node's sections closed at that time. */
void held_close_node(struct held *held, const struct node *node, nanos time);
/* The node lost events, and any release may be among them. */
void held_excuse_node(struct held *held, const struct node *node);
void held_pass_time(struct held *held, nanos time);
void held_free(struct held *held);
