/* Tries steps from one world, and files the worlds that they lead to. */
#include "search/internal.h"

/* Worlds with a breach only decide which kind of finding is due, so a sample is enough. */
enum { MOST_BREACHED_WORLDS = 256 };

struct attempt {
    struct search *search;
    struct layer *layer;
    struct world *world;
    enum expansion expansion;
    const struct section *asking; /* the section whose guards the model is asking about */
};

void release_successors(successor_list *successors) {
    VECTOR_EACH(successor, successors)
        state_release(successor->state);
    successors->count = 0;
}

void offer_world(struct search *search, struct layer *layer, struct world *draft) {
    draft_hash(draft);
    if (!layer_covers(layer, draft, COVER_ANY_COST))
        layer_add(layer, draft, COVER_ANY_COST, &search->pool->live_bytes);
}

static struct world draft_step(const struct layer *layer, struct world *parent,
                               const struct move *move, struct successor successor) {
    struct world draft = world_draft(parent);
    draft.state = successor.state;
    draft.route = successor.route;
    draft.section = move->section;
    draft.step = move->step;
    draft.arrival = ARRIVAL_STEP;
    draft.inferred += !move->section;
    draft.time = layer->target->release;
    draft.layer_number = layer->number;
    if (move->section && sets_state(move->section))
        draft.unchecked = move->section->type == EVENT_SYNC;
    return draft;
}

/* Whether the target gives the whole state after steps that nobody held to the invariants. What a
 * step that was already blamed has broken is not blamed again. */
static bool shows_unseen_steps(const struct layer *layer) {
    return ((layer->own.causes | layer->inherited.causes) & ~(unsigned)DOUBT_ECHO) &&
           !sets_state(layer->target) && step_fixes_state(layer->target->step);
}

struct world draft_past_target(const struct layer *layer, struct world *parent,
                               struct successor successor, enum arrival arrival) {
    struct move move = {.section = layer->target, .step = layer->target->step};
    struct world draft = draft_step(layer, parent, &move, successor);
    draft.arrival = arrival;
    draft.is_root = true;
    draft.layer_number++;
    draft.unchecked |= shows_unseen_steps(layer);
    return draft;
}

static void doubt_step(const struct attempt *attempt, bool is_target, bool needs_report) {
    struct layer *layer = is_target ? attempt->layer->newer : attempt->layer;
    struct doubt doubt = {DOUBT_UNDECIDED, TIME_NONE, NULL, 0};
    if (attempt->world->breach)
        return;
    if (attempt->expansion >= EXPAND_ON_SCRATCH) {
        doubt_add(&layer->own, &doubt);
        return;
    }
    if (is_target || !attempt->layer->target_undecided)
        note_undecided(attempt->search, needs_report);
    attempt->layer->target_undecided |= is_target;
    cast_doubt(attempt->search, layer, doubt);
}

static bool could_open(void *context, const struct datum *guard) {
    const struct attempt *attempt = context;
    return attempt->search->could_open(attempt->search->context, guard, attempt->asking,
                                       attempt->layer->target->release);
}

static bool is_wildcard(const struct section *section) {
    return section && section->unknown && section->fields.action.kind == DATUM_NULL;
}

/* Leaves the successors in the pool. */
static void apply(struct attempt *attempt, const struct move *move) {
    struct search_pool *pool = attempt->search->pool;
    pool->ticks += TICKS_PER_TRY;
    attempt->layer->tries++;
    if (is_wildcard(move->section)) {
        attempt->asking = move->section;
        step_filter_guards(move->step, could_open, attempt);
    }
    enum step_result result =
        step_apply(move->step, attempt->world->state, &pool->successors, &pool->error);
    if (is_wildcard(move->section))
        step_filter_guards(move->step, NULL, NULL);
    if (result != STEP_COMPLETE)
        doubt_step(attempt, move->section == attempt->layer->target, result != STEP_CUT_SHORT);
}

static enum safety check_safety(const struct attempt *attempt, struct world *draft) {
    struct world *parent = attempt->world;
    const struct section *section = draft->section;
    bool starts = section && sets_state(section);
    if (draft->breach || (starts ? section->type == EVENT_SYNC : draft->state == parent->state))
        return SAFETY_KEPT;
    enum safety_scope scope = starts              ? SAFETY_INITIAL
                              : parent->unchecked ? SAFETY_WHOLE
                                                  : SAFETY_CHANGES;
    draft->unchecked = draft->is_root && shows_unseen_steps(attempt->layer);
    enum safety safety = model_check_safety(search_model(attempt->search), parent->state,
                                            draft->state, scope, &attempt->search->pool->error);
    if (safety == SAFETY_BROKEN)
        draft->breach = breach_new(parent->state, draft->section, draft->state, scope);
    if (safety == SAFETY_UNDECIDED)
        doubt_step(attempt, draft->is_root, true);
    return safety;
}

static void file_world(const struct attempt *attempt, struct layer *layer, struct world *draft) {
    enum covering covering =
        attempt->expansion == EXPAND_THOROUGHLY ? COVER_CHEAPEST : COVER_ANY_COST;
    draft_hash(draft);
    if (layer_covers(layer, draft, covering) ||
        (draft->breach && layer->worlds.count - layer->clean_count >= MOST_BREACHED_WORLDS))
        return;
    const struct world *like =
        attempt->expansion == EXPAND_GENEROUSLY ? layer_find_like(layer, draft) : NULL;
    if (like) {
        draft->spent = serials_common(draft->spent, like->spent);
        draft->merged = true;
    }
    layer_add(layer, draft, covering, &attempt->search->pool->live_bytes);
    if (like)
        serials_release(draft->spent);
}

/* True unless the step is the first of its order to break, or perhaps break, safety. */
static bool check_and_file(const struct attempt *attempt, struct layer *layer,
                           struct world *draft) {
    enum safety safety = check_safety(attempt, draft);
    if (safety != SAFETY_UNDECIDED)
        file_world(attempt, layer, draft);
    if (safety == SAFETY_BROKEN)
        breach_release(draft->breach);
    return safety == SAFETY_KEPT;
}

/* The world's parent, if it is of the same layer and nothing but the world's own move tells the
 * two apart. */
static const struct world *plain_parent(const struct world *world) {
    bool plain = !world->is_root && !world->merged && !world->breach && world->parent &&
                 !world->parent->unchecked && !(world->section && sets_state(world->section));
    return plain ? world->parent : NULL;
}

/* Whether the world's own move, taken after the target instead, leads to the same state. The next
 * layer will then find it when it needs to, and holds fewer worlds meanwhile. */
static bool move_can_wait(const struct attempt *attempt, const struct state *goal) {
    struct world *world = attempt->world;
    const struct world *parent = plain_parent(world);
    if (!parent || !parent->after_target || is_wildcard(world->section) ||
        step_overwrites(attempt->layer->target->step, world->step))
        return false;
    struct search_pool *pool = attempt->search->pool;
    bool found = false;
    step_apply(world->step, parent->after_target, &pool->second_successors, &pool->error);
    VECTOR_EACH(other, &pool->second_successors)
        found = found ||
                (state_equal(other->state, goal) &&
                 model_check_safety(search_model(attempt->search), parent->after_target,
                                    other->state, SAFETY_CHANGES, &pool->error) == SAFETY_KEPT);
    release_successors(&pool->second_successors);
    return found;
}

static bool may_place(const struct attempt *attempt, const struct move *move) {
    const struct world *world = attempt->world;
    const struct section *section = move->section;
    if (!world->state && !(section && sets_state(section)))
        return false;
    if (!section)
        return true;
    if (serials_find(section->unknown ? world->spent : world->early, section->serial) == MEMBER_YES)
        return false;
    if (move->twin && serials_find(world->spent, move->twin) == MEMBER_NO)
        return false;
    for (size_t i = 0; move->has_predecessors && i < attempt->layer->reported_count; i++) {
        const struct section *other = attempt->layer->moves.items[i].section;
        if (other != section && serials_find(world->early, other->serial) == MEMBER_NO &&
            precedes(attempt->search, other, section))
            return false;
    }
    return true;
}

/* True if the move led anywhere within safety. */
static bool try_move(struct attempt *attempt, const struct move *move) {
    if (!may_place(attempt, move))
        return false;
    apply(attempt, move);
    successor_list *successors = &attempt->search->pool->successors;
    if (!successors->count)
        return false;
    struct world *world = attempt->world;
    const struct section *section = move->section;
    bool spends = section && section->unknown;
    struct serials *marked =
        section ? serials_with(spends ? world->spent : world->early, section->serial, MEMBER_YES)
                : NULL;
    bool moved = false;
    VECTOR_EACH(successor, successors) {
        struct world draft = draft_step(attempt->layer, world, move, *successor);
        if (section)
            *(spends ? &draft.spent : &draft.early) = marked;
        moved |= check_and_file(attempt, attempt->layer, &draft);
    }
    serials_release(marked);
    release_successors(successors);
    return moved;
}

struct world *follow_move(struct search *search, struct layer *layer, struct world *from,
                          const struct move *move, struct state *goal) {
    struct attempt attempt = {search, layer, from, EXPAND_QUICKLY, NULL};
    if (!try_move(&attempt, move))
        return NULL;
    struct world draft = world_draft(from);
    draft.state = goal;
    draft_hash(&draft);
    return layer_find_like(layer, &draft);
}

/* A section that never changes the state is best placed as soon as it fits. */
static bool place_a_read(struct attempt *attempt) {
    struct layer *layer = attempt->layer;
    struct world *world = attempt->world;
    for (size_t i = 0; i < layer->reported_count && !world->unchecked; i++) {
        const struct move *move = &layer->moves.items[i];
        if (move->read_only && try_move(attempt, move))
            return true;
    }
    world->reads_tried = !world->unchecked;
    return false;
}

/* Where an action could have changed the state or not, it is likelier that it did. */
static void put_idle_steps_last(successor_list *successors, const struct state *before) {
    for (size_t i = 0; i + 1 < successors->count; i++) {
        struct successor idle = successors->items[i];
        if (idle.route != ROUTE_STUTTER && state_equal(idle.state, before)) {
            successors->items[i] = successors->items[i + 1];
            successors->items[i + 1] = idle;
        }
    }
}

static void place_target(struct attempt *attempt, struct serials *early) {
    struct layer *layer = attempt->layer;
    struct world *world = attempt->world;
    apply(attempt, &(struct move){.section = layer->target, .step = layer->target->step});
    successor_list *successors = &attempt->search->pool->successors;
    if (successors->count > 1 && world->state)
        put_idle_steps_last(successors, world->state);
    VECTOR_EACH(successor, successors) {
        struct world draft = draft_past_target(layer, world, *successor, ARRIVAL_STEP);
        draft.early = early;
        bool kept = move_can_wait(attempt, successor->state) ||
                    check_and_file(attempt, layer->newer, &draft);
        if (kept && !world->after_target && !sets_state(layer->target))
            world->after_target = state_retain(successor->state);
    }
    release_successors(successors);
    /* Whatever could come before a target that changes nothing can as well come after it. */
    world->finished = world->after_target && step_is_read_only(layer->target->step);
}

static void try_target(struct attempt *attempt) {
    struct layer *layer = attempt->layer;
    struct world *world = attempt->world;
    enum membership placed = serials_find(world->early, layer->target->serial);
    struct serials *early = serials_with(world->early, layer->target->serial, MEMBER_NO);
    if (placed != MEMBER_NO) {
        struct world draft = world_draft(world);
        draft.early = early;
        draft.is_root = true;
        draft.layer_number = layer->number + 1;
        file_world(attempt, layer->newer, &draft);
    }
    if (placed == MEMBER_YES || place_a_read(attempt))
        world->finished = true;
    else if (world->state || sets_state(layer->target))
        place_target(attempt, early);
    serials_release(early);
}

/* A step that need not have happened is pointless just before one that overwrites it. */
static bool undoes_own_move(const struct world *world, const struct move *move) {
    bool optional = !world->section || world->section->unknown;
    return optional && plain_parent(world) && step_overwrites(move->step, world->step);
}

static void try_moves(struct attempt *attempt, size_t from, size_t to) {
    const struct world *world = attempt->world;
    for (size_t i = from; i < to; i++) {
        const struct move *move = &attempt->layer->moves.items[i];
        bool pointless =
            move->read_only && (world->reads_tried || i >= attempt->layer->reported_count);
        if (!pointless && !undoes_own_move(world, move))
            try_move(attempt, move);
    }
    attempt->search->pool->ticks += to - from;
}

/* Takes in sections that came to light after the layer's moves were worked out. */
static void refresh(struct search *search, struct layer *layer) {
    size_t known = layer->moves_known ? layer->moves.count : SIZE_MAX;
    layer->stale = false;
    find_moves(search, layer, NULL);
    leap_if_due(search, layer);
    if (layer->moves.count == known)
        return;
    VECTOR_EACH(world, &layer->worlds)
        (*world)->reads_tried = false;
    layer->next_for_reported = layer->for_optional.count = 0;
}

static bool is_live(const struct world *world) {
    return !world->covered && !world->finished;
}

static void try_reported_moves(struct attempt *attempt) {
    struct layer *layer = attempt->layer;
    size_t index = layer->next_for_reported++;
    struct world *world = attempt->world = layer->worlds.items[index];
    if (!is_live(world))
        return;
    try_moves(attempt, 0, layer->reported_count);
    if (layer->moves.count > layer->reported_count)
        agenda_add(&layer->for_optional,
                   (struct appointment){(nanos)world->inferred, index, world});
}

void expand_next(struct search *search, struct layer *layer, enum expansion expansion) {
    search->pool->ticks++;
    if (layer->stale) {
        refresh(search, layer);
        return;
    }
    if (!layer->moves_known)
        find_moves(search, layer, NULL);
    struct attempt attempt = {.search = search, .layer = layer, .expansion = expansion};
    if (layer->next_for_target < layer->worlds.count) {
        attempt.world = layer->worlds.items[layer->next_for_target++];
        if (is_live(attempt.world))
            try_target(&attempt);
        if (!layer->reported_count)
            try_reported_moves(&attempt);
    } else if (layer->next_for_reported < layer->worlds.count) {
        try_reported_moves(&attempt);
    } else {
        attempt.world = agenda_take(&layer->for_optional).item;
        if (is_live(attempt.world))
            try_moves(&attempt, layer->reported_count, layer->moves.count);
    }
}
