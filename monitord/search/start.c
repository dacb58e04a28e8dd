/* The first worlds of an instance. */
#include "search/internal.h"

struct initial_states {
    successor_list states;
    VECTOR(bool) broken;
    char *incomplete; /* why there may be more, or NULL */
    bool needs_report;
};

void initial_states_free(struct initial_states *initial) {
    if (!initial)
        return;
    release_successors(&initial->states);
    vector_free(&initial->states);
    vector_free(&initial->broken);
    free(initial->incomplete);
    free(initial);
}

static struct initial_states *find_initial_states(struct search_pool *pool, struct datum known) {
    struct initial_states *initial = must_zalloc(sizeof *initial);
    const struct step_fields reported = {.after = known};
    struct model *model = pool->order->model;
    struct step *init = step_prepare(model, STEP_INIT, &reported, false, &pool->error);
    enum step_result result = STEP_FAILED;
    if (init) {
        result = step_apply(init, NULL, &initial->states, &pool->error);
        step_free(init);
    }
    VECTOR_EACH(each, &initial->states) {
        enum safety safety =
            model_check_safety(model, NULL, each->state, SAFETY_INITIAL, &pool->error);
        vector_push(&initial->broken, safety == SAFETY_BROKEN);
        result = safety == SAFETY_UNDECIDED ? STEP_FAILED : result;
    }
    if (result == STEP_COMPLETE && !initial->states.count) {
        error_set(&pool->error, "no state satisfies the model's initial predicate");
        result = STEP_FAILED;
    }
    if (result == STEP_FAILED)
        release_successors(&initial->states);
    initial->incomplete = result == STEP_COMPLETE ? NULL : must_strdup(pool->error.message);
    initial->needs_report = result != STEP_CUT_SHORT;
    return initial;
}

/* Where Init leaves a value open over an infinite set, the first section's `before` may give it,
 * provided that no step can have come earlier. NULL if it does not. */
static struct initial_states *narrow_by_first_snapshot(struct search *search) {
    const struct layer *first = search->head;
    if (first->target->fields.before.kind == DATUM_NULL || first->overlaps.count ||
        search->unknown.count || search->pool->order->open.count ||
        model_environment_count(search_model(search)))
        return NULL;
    struct initial_states *narrowed =
        find_initial_states(search->pool, first->target->fields.before);
    if (!narrowed->incomplete)
        return narrowed;
    initial_states_free(narrowed);
    return NULL;
}

static void add_initial_worlds(struct search *search, struct world *origin) {
    struct search_pool *pool = search->pool;
    if (!pool->initial)
        pool->initial = find_initial_states(pool, (struct datum){0});
    struct initial_states *narrowed =
        pool->initial->incomplete ? narrow_by_first_snapshot(search) : NULL;
    const struct initial_states *initial = narrowed ? narrowed : pool->initial;
    for (size_t i = 0; i < initial->states.count; i++) {
        struct world draft = world_draft(origin);
        draft.state = initial->states.items[i].state;
        draft.arrival = ARRIVAL_START;
        draft.is_root = true;
        if (initial->broken.items[i])
            draft.breach = breach_new(NULL, NULL, draft.state, SAFETY_INITIAL);
        offer_world(search, search->head, &draft);
        breach_release(draft.breach);
    }
    if (initial->incomplete) {
        error_set(&pool->error, "%s", initial->incomplete);
        note_undecided(search, initial->needs_report);
        search->head->inherited = (struct doubt){DOUBT_UNDECIDED, TIME_NONE, NULL, 0};
    }
    initial_states_free(narrowed);
}

void start_search(struct search *search) {
    struct layer *first = search->head;
    size_t *live_bytes = &search->pool->live_bytes;
    struct world *origin = world_new(&(struct world){.time = TIME_NONE}, live_bytes);
    /* Init may be infinite or huge, and does not matter to a run that begins by naming its state.
     */
    if (!sets_state(first->target) || first->overlaps.count)
        add_initial_worlds(search, origin);
    else
        first->inherited = (struct doubt){DOUBT_UNDECIDED, TIME_NONE, NULL, 0};
    if (!first->clean_count) {
        struct world stateless = world_draft(origin);
        stateless.is_root = true;
        offer_world(search, first, &stateless);
    }
    world_release(origin, live_bytes);
    search->started = true;
}
