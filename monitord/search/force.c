/* Gets the search past a target that it could not place. */
#include "search/internal.h"

/* Going on from several worlds makes it less likely that the fault has an echo. */
enum { MOST_FORCED_WORLDS = 16 };

static void forgive(struct layer *layer) {
    VECTOR_EACH(world, &layer->worlds) {
        breach_release((*world)->breach);
        (*world)->breach = NULL;
    }
    layer->clean_count = layer->worlds.count;
}

static void force_from(struct search *search, struct layer *layer, struct world *world) {
    bool has_start = world->state || sets_state(layer->target);
    struct successor forced = has_start ? step_force(layer->target->step, world->state)
                                        : (struct successor){NULL, ROUTE_STUTTER};
    struct world draft = draft_past_target(layer, world, forced, ARRIVAL_FORCED);
    draft.early = serials_with(world->early, layer->target->serial, MEMBER_NO);
    offer_world(search, layer->newer, &draft);
    serials_release(draft.early);
    if (forced.state)
        state_release(forced.state);
}

static void force_target(struct search *search, struct layer *layer, struct world *favourite) {
    layer_reset(layer->newer, false, &search->pool->live_bytes);
    if (!favourite->state && step_fixes_state(layer->target->step) &&
        leap(search, layer, favourite))
        return;
    force_from(search, layer, favourite);
    size_t forced = 1;
    for (size_t i = 0; i < layer->worlds.count && forced < MOST_FORCED_WORLDS; i++) {
        struct world *world = layer->worlds.items[i];
        if (world != favourite && world->is_root && !world->covered && !world->breach) {
            force_from(search, layer, world);
            forced++;
        }
    }
}

void search_force(struct search *search, struct world *favourite, struct doubt doubt) {
    struct layer *layer = search->head;
    cast_doubt(search, layer, doubt);
    if (favourite->breach && favourite->layer_number > layer->number)
        forgive(layer->newer);
    else
        force_target(search, layer, favourite);
    layer->target->forced = true;
    advance_head(search);
    search->open = search->head;
    /* Trying those layers again would cost as much again. */
    while ((doubt.causes & DOUBT_DROPPED) && search->oldest != search->open)
        retire_oldest(search);
}
