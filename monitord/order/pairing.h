/* Within the order stage: makes whole sections of each thread's acquires and releases, and
 * enforces that a thread has one open at a time. Each function borrows its event. */
#pragma once

#include "order/order.h"

void pair_whole(struct order *order, struct section *section);
/* One whose `release` is TIME_NEVER is known never to be released. */
bool pair_acquire(struct order *order, struct section *acquire, struct error *error);
bool pair_release(struct order *order, struct section *release, struct error *error);
/* No release will come from the node: what it has open gets an unknown outcome. */
void abandon_open_sections(struct order *order, struct node *node);
