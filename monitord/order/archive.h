/* The order stage in a checkpoint. Only a live one is saved, so sections have no file. */
#pragma once

#include "base/archive.h"
#include "order/order.h"

/* Comes before any other use of the two below. Reading, the order is fresh. */
void order_archive(struct archive *archive, struct order *order);

/* For a counted reference, perhaps NULL. Its step is prepared anew. */
void section_archive(struct archive *archive, struct order *order, struct section **section);
/* The node may be NULL. */
void node_reference_archive(struct archive *archive, const struct node **node);
void span_archive(struct archive *archive, struct span *span);
