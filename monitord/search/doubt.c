/* Doubt stands for a world in any state at all. It passes every target, so it is kept as a mark on
 * the layers, until a target fixes the state and turns it into worlds like the others. */
#include "search/internal.h"

/* Whether the target may really have been taken before an earlier one that changes the state. */
static bool may_be_overwritten(const struct search *search, const struct layer *layer) {
    const struct section *target = layer->target;
    for (const struct layer *older = layer->older; older; older = older->older) {
        if (!may_reach(search, target, older->target->release))
            return false;
        if (!precedes(search, older->target, target) && !step_is_read_only(older->target->step))
            return true;
    }
    return may_reach(search, target, search->retired_release);
}

static bool ends_doubt(const struct search *search, const struct layer *layer) {
    const struct section *target = layer->target;
    if (!step_fixes_state(target->step))
        return false;
    struct doubt doubt = layer_doubt(layer);
    nanos margin = doubt.node == target->node ? 0 : order_margin(search->pool->order);
    nanos until = nanos_add(doubt.until, margin);
    if (sets_state(target))
        return target->acquire >= until;
    return target->acquire > until && !may_be_overwritten(search, layer);
}

void pass_on_doubt(struct search *search, struct layer *layer) {
    struct doubt doubt = layer_doubt(layer);
    if (ends_doubt(search, layer))
        doubt.causes = 0;
    doubt_add(&layer->newer->inherited, &doubt);
}

void cast_doubt(struct search *search, struct layer *layer, struct doubt doubt) {
    if (!doubt_add(&layer->own, &doubt) || !layer->clean_count)
        return;
    for (; layer != search->head; layer = layer->newer) {
        struct doubt before = layer->newer->inherited;
        pass_on_doubt(search, layer);
        if (doubt_add(&before, &layer->newer->inherited))
            continue;
        if (!layer->leapt && ends_doubt(search, layer)) {
            layer->stale = true; /* its next work is to leap */
            search->open = search->open->number > layer->number ? layer : search->open;
            search->backtrack.at = NULL;
            search->backtrack.exhausted = false;
        }
        return;
    }
}

void search_add_doubt(struct search *search, nanos from, struct doubt doubt) {
    nanos earliest = nanos_add(from, -order_margin(search->pool->order));
    struct layer *layer = search->last;
    while (layer->older && layer->older->target->release >= earliest)
        layer = layer->older;
    cast_doubt(search, layer, doubt);
}

bool leap(struct search *search, struct layer *layer, struct world *from) {
    struct search_pool *pool = search->pool;
    successor_list *successors = &pool->successors;
    enum step_result result =
        step_apply_blind(layer->target->step, from->state, successors, &pool->error);
    struct serials *perhaps = NULL;
    VECTOR_EACH(overlap, &layer->overlaps) {
        if (precedes(search, layer->target, *overlap))
            continue;
        struct serials *more = serials_with(perhaps, (*overlap)->serial, MEMBER_PERHAPS);
        serials_release(perhaps);
        perhaps = more;
    }
    VECTOR_EACH(successor, successors) {
        struct world draft = draft_past_target(layer, from, *successor, ARRIVAL_LEAP);
        draft.early = perhaps;
        draft.spent = NULL;
        offer_world(search, layer->newer, &draft);
    }
    bool any = successors->count > 0;
    serials_release(perhaps);
    release_successors(successors);
    if (result != STEP_COMPLETE) {
        note_undecided(search, false);
        cast_doubt(search, layer->newer, (struct doubt){DOUBT_UNDECIDED, TIME_NONE, NULL, 0});
    }
    return any;
}

/* Not before the layer is passed: a target that only a leap can place is a finding. */
void leap_if_due(struct search *search, struct layer *layer) {
    if (layer->leapt || layer == search->head || !layer_doubt(layer).causes)
        return;
    /* A doubt that was ended stays so, though the layers that showed it may have been retired. */
    if (!layer->newer->inherited.causes || ends_doubt(search, layer)) {
        layer->leapt = true;
        leap(search, layer, layer_best(layer));
    }
}

void note_undecided(struct search *search, bool needs_report) {
    const char *why = search->pool->error.message;
    search->needs_report = needs_report;
    if (!search->undecided || strcmp(search->undecided, why) != 0) {
        free(search->undecided);
        search->undecided = must_strdup(why);
    }
}
