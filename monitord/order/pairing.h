/* Within the order stage: makes whole sections of each thread's acquires and releases, and
 * enforces that a thread has one open at a time. Each function borrows its event. */
#pragma once

#include "order/order.h"

/* Asks the model for the section's step, if it has anything to check. */
bool prepare_step(struct order *order, struct section *section, struct error *error);

void pair_whole(struct order *order, struct section *section);
bool pair_acquire(struct order *order, struct section *acquire, struct error *error);
bool pair_release(struct order *order, struct section *release, struct error *error);
/* No release will come from the node: what it has open gets an unknown outcome. */
void abandon_open_sections(struct order *order, struct node *node);
