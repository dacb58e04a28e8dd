/* What gives way when memory is short: history first, then waiting, and last of all exactness. */
#include "search/internal.h"

enum { SMALL_WINDOW = 16, LAYERS_AT_ONCE = 512, TRIES_PER_LAYER = 8 };

static void retire_all_closed(struct search *search) {
    while (search->oldest != search->open)
        retire_oldest(search);
}

void drop_work_before(struct search *search, struct layer *layer) {
    if (layer == search->open)
        return;
    cast_doubt(search, layer, (struct doubt){DOUBT_DROPPED, TIME_NONE, NULL, 0});
    search->open = layer;
    search->backtrack.at = NULL;
    retire_all_closed(search);
}

/* Exhausts layers up to that number, with more effort than they had earned, and without waiting
 * for sections that are still open. False if that is too dear. */
static bool close_up_to(struct search *search, uint64_t number) {
    uint64_t allowance =
        (number - search->open->number) * TRIES_PER_LAYER * search->pool->eagerness;
    search->backtrack.at = NULL;
    while (search->open->number < number) {
        struct layer *open = search->open;
        if (!layer_has_work(open)) {
            leap_if_due(search, open);
            search->open = open->newer;
            retire_all_closed(search);
        } else if (!allowance-- || is_hopeless(search, open)) {
            return false;
        } else {
            expand_next(search, open, EXPAND_THOROUGHLY);
        }
    }
    return true;
}

bool relieve_memory(struct search *search) {
    retire_all_closed(search);
    uint64_t window = search->head->number - search->open->number;
    if (window <= SMALL_WINDOW)
        return false;
    uint64_t part = window / 2 < LAYERS_AT_ONCE ? window / 2 : LAYERS_AT_ONCE;
    if (close_up_to(search, search->open->number + part))
        return true;
    struct layer *layer = search->open;
    while (search->head->number - layer->number > window / 2)
        layer = layer->newer;
    drop_work_before(search, layer);
    return true;
}
