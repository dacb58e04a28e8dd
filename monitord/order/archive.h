/* The order stage in a checkpoint. */
#pragma once

#include "base/archive.h"
#include "order/order.h"

/* Reading, the order is fresh. The functions below need it to know the nodes. */
void order_archive(struct archive *archive, struct order *order);

/* For a counted reference, perhaps NULL. Its step is prepared anew. */
void section_archive(struct archive *archive, struct order *order, struct section **section);
/* The node may be NULL. */
void node_reference_archive(struct archive *archive, const struct order *order,
                            const struct node **node);
void span_archive(struct archive *archive, struct span *span);
