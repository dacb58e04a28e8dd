/* Within the order stage: gives every event in `unarranged` a place in time, and sorts them into
 * an order in which their nodes could have sent them. */
#pragma once

#include "base/archive.h"
#include "order/order.h"

void arrange(struct order *order);

/* For runs with vector clocks and no times. Each section gets an interval that reaches back to
 * the first section that its clock does not show to be before it. */
void arrange_by_clocks(struct order *order);
void clock_history_archive(struct archive *archive, struct table *history);
void clock_history_free(struct table *history);

static inline void place_at(struct section *event, nanos position) {
    event->timed = false;
    event->acquire = event->release = event->opened = position;
}

static inline int compare_integers(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}
