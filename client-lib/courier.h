/* A node's background thread. It sweeps the lanes into the journal, and turns the outlet. */
#pragma once

#include "node.h"

struct courier *courier_new(ghost_node *node, struct trouble *trouble);
void courier_free(struct courier *courier);
/* In a forked child, where its state may be torn: closes what it had open. Never free it. */
void courier_disown(struct courier *courier);

/* The thread's function, whose argument is the courier. It returns once the node is NODE_STOPPED.
 */
void *courier_run(void *argument);
