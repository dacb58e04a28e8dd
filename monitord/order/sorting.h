/* Within the order stage: the passes of sorter_sort. */
#pragma once

#include "order/sorter.h"

void sort_by_times(struct sorter *sorter);
/* Each section gets an interval that reaches back to the first section that its vector clock does
 * not show to be before it. */
void sort_by_clocks(struct sorter *sorter);
/* For sorted letters. */
void find_watermarks(struct sorter *sorter);

void clock_history_archive(struct archive *archive, struct table *history);
void clock_history_free(struct table *history);

/* A comparison for qsort: by `sent`, then in the order of adding. */
int by_sending(const void *first, const void *second);

static inline void place_letter(struct letter *letter, nanos position) {
    letter->timed = false;
    letter->acquire = letter->sent = position;
}
