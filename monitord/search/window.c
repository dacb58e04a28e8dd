/* The list of layers: sections come in at one end, or in the middle, and go at the other. */
#include "search/internal.h"

#include "base/hash.h"

enum {
    MOST_SPARE_LAYERS = 1024,
    LONGEST_SPARE_LIST = 64,
    MOST_UNKNOWN_OUTCOMES = 4096,
    LAYERS_IN_CACHE = 256,
    MOST_CREDIT = 1 << 20,
    /* A layer with its lists, and a typical section with its step. */
    BYTES_PER_LAYER = sizeof(struct layer) + sizeof(struct section) + 512,
};

static struct layer *layer_new(struct search_pool *pool) {
    pool->live_bytes += BYTES_PER_LAYER;
    struct layer *layer = pool->spare_layers;
    if (!layer)
        return must_zalloc(sizeof *layer);
    pool->spare_layers = layer->newer;
    pool->spare_count--;
    layer->older = layer->newer = NULL;
    layer->target = NULL;
    layer->overlaps.count = 0;
    layer->inherited.causes = layer->own.causes = 0;
    layer->number = layer->episode = 0;
    return layer;
}

static void layer_free(struct search_pool *pool, struct layer *layer) {
    layer_reset(layer, false, &pool->live_bytes);
    section_release(layer->target);
    pool->live_bytes -= BYTES_PER_LAYER;
    if (pool->spare_count == MOST_SPARE_LAYERS || layer->worlds.capacity > LONGEST_SPARE_LIST) {
        layer_free_lists(layer);
        free(layer);
        return;
    }
    layer->newer = pool->spare_layers;
    pool->spare_layers = layer;
    pool->spare_count++;
}

void search_pool_free(struct search_pool *pool) {
    while (pool->spare_layers) {
        struct layer *layer = pool->spare_layers;
        pool->spare_layers = layer->newer;
        layer_free_lists(layer);
        free(layer);
    }
    initial_states_free(pool->initial);
    vector_free(&pool->successors);
    vector_free(&pool->second_successors);
    vector_free(&pool->candidates);
}

void search_init(struct search *search, struct search_pool *pool, opening_test *could_open,
                 void *context) {
    struct layer *only = layer_new(pool);
    *search = (struct search){.pool = pool,
                              .could_open = could_open,
                              .context = context,
                              .oldest = only,
                              .open = only,
                              .head = only,
                              .last = only,
                              .latest_insertion = only,
                              .retired_release = TIME_NONE};
    restart_backtracking(search);
}

void search_free(struct search *search) {
    for (struct layer *layer = search->oldest, *newer; layer; layer = newer) {
        newer = layer->newer;
        layer_free(search->pool, layer);
    }
    VECTOR_EACH(unknown, &search->unknown)
        section_release(unknown->section);
    vector_free(&search->unknown);
    free(search->undecided);
}

void restart_backtracking(struct search *search) {
    search->backtrack = (struct backtrack){.episode = search->backtrack.episode + 1};
}

bool advance_head(struct search *search) {
    struct layer *head = search->head;
    if (!head->newer || !head->newer->clean_count)
        return false;
    head->newer->number = head->number + 1;
    search->head = head->newer;
    search->waiting--;
    head->newer->inherited.causes = 0;
    if (head->inherited.causes || head->own.causes) {
        pass_on_doubt(search, head);
        leap_if_due(search, head);
    }
    restart_backtracking(search);
    return true;
}

/* What was lost or dropped stays so. The other doubts are found again if they still hold. */
static void undo_layer(struct search *search, struct layer *layer, bool keep_roots) {
    layer_reset(layer, keep_roots, &search->pool->live_bytes);
    layer->own.causes &= DOUBT_LOST | DOUBT_DROPPED | (keep_roots ? DOUBT_UNDECIDED : 0);
    layer->own.follows = 0;
    if (layer->target)
        layer->target->forced = false;
}

void rewind_to(struct search *search, struct layer *layer) {
    if (search->head->newer)
        undo_layer(search, search->head->newer, false);
    for (; search->head != layer; search->head = search->head->older) {
        undo_layer(search, search->head, false);
        search->waiting++;
    }
    undo_layer(search, layer, true);
    if (search->open->number > layer->number)
        search->open = layer;
    restart_backtracking(search);
}

/* History that was kept for late events has left the cache. Each of the next layers has one more
 * link of what it holds fetched, so that none is waited for when its turn comes to be freed. */
static void warm_next_to_retire(const struct layer *first) {
    const struct layer *second = first->newer, *third = second->newer, *fourth = third->newer;
    warm(fourth, sizeof *fourth);
    warm(third->worlds.items, 1);
    warm(third->target, sizeof *third->target);
    step_warm(second->target->step);
    VECTOR_EACH(world, &second->worlds)
        warm(*world, sizeof **world);
    VECTOR_EACH(world, &first->worlds)
        warm((*world)->state, 1);
}

void retire_oldest(struct search *search) {
    struct layer *layer = search->oldest;
    if (search->open->number - layer->number > LAYERS_IN_CACHE)
        warm_next_to_retire(layer->newer);
    search->retired_release = layer->target->release;
    search->oldest = layer->newer;
    search->oldest->older = NULL;
    if (search->latest_insertion == layer)
        search->latest_insertion = search->oldest;
    layer_free(search->pool, layer);
}

bool released_before(const struct section *a, const struct section *b) {
    if (a->release != b->release)
        return a->release < b->release;
    return a->acquire != b->acquire ? a->acquire < b->acquire : a->serial < b->serial;
}

static bool is_reached(const struct layer *layer) {
    return layer->clean_count > 0;
}

/* The layer whose worlds come just before the section. */
static struct layer *find_position(const struct search *search, const struct section *section) {
    struct layer *layer = search->latest_insertion;
    while (layer->target && released_before(layer->target, section))
        layer = layer->newer;
    while (layer->older && released_before(section, layer->older->target))
        layer = layer->older;
    return layer;
}

static bool within_margin(const struct search *search, const struct section *later,
                          const struct layer *layer) {
    return later->acquire <= nanos_add(layer->target->release, search->margin);
}

static void note_if_overlapping(const struct search *search, struct layer *layer,
                                struct section *later) {
    if (!precedes(search, layer->target, later))
        vector_push(&layer->overlaps, later);
}

/* Beyond the first target that begins too late, any that begins in time overlaps that one too. */
static void find_later_overlaps(const struct search *search, struct layer *layer) {
    const struct layer *later = layer->newer;
    for (; later->target && within_margin(search, later->target, layer); later = later->newer)
        note_if_overlapping(search, layer, later->target);
    VECTOR_EACH(section, &later->overlaps)
        note_if_overlapping(search, layer, *section);
}

/* The layer keeps its worlds and takes the section; its old target moves to a new layer. */
static void insert_target(struct search *search, struct layer *layer, struct section *section) {
    struct layer *next = layer_new(search->pool);
    next->older = layer;
    next->newer = layer->newer;
    *(layer->newer ? &layer->newer->older : &search->last) = next;
    layer->newer = next;
    next->target = layer->target;
    layer->target = section_retain(section);
    search->waiting++;
    search->latest_insertion = layer;

    __typeof__(layer->overlaps) empty = next->overlaps;
    next->overlaps = layer->overlaps;
    layer->overlaps = empty;
    find_later_overlaps(search, layer);
}

/* Whether the layer may have placed, ahead of time, a section that this late one must precede. */
static bool may_have_overtaken(const struct search *search, const struct layer *layer,
                               const struct section *late) {
    return !late->unknown && layer->next_for_target > 0 &&
           late->release <= nanos_add(layer->target->release, search->margin);
}

/* Tells the layers from `latest` back that the section may come before their targets. */
static void reach_back(struct search *search, struct layer *latest, struct section *section) {
    struct layer *first_reached = NULL, *first_undone = NULL;
    for (struct layer *layer = latest; layer; layer = layer->older) {
        if (section->unknown ? !may_reach(search, section, layer->target->release)
                             : !within_margin(search, section, layer))
            break;
        if (!section->unknown)
            note_if_overlapping(search, layer, section);
        if (!is_reached(layer))
            continue;
        layer->stale |= layer->next_for_target > 0;
        layer->leapt = false;
        first_reached = layer;
        if (layer->target->forced || section->withdraws ||
            may_have_overtaken(search, layer, section))
            first_undone = layer;
    }
    if (first_undone)
        rewind_to(search, first_undone);
    if (!first_reached)
        return;
    if (search->open->number > first_reached->number)
        search->open = first_reached;
    restart_backtracking(search);
}

static void forget_unknown(struct search *search, size_t index) {
    section_release(search->unknown.items[index].section);
    vector_remove(&search->unknown, index);
}

static void forget_moves(struct search *search) {
    for (struct layer *layer = search->oldest; layer && is_reached(layer); layer = layer->newer)
        layer->moves_known = false;
}

static uint64_t likeness_of(const struct section *section) {
    const struct step_fields *fields = &section->fields;
    bool plain = fields->action.kind != DATUM_NULL && fields->args.kind != DATUM_NULL &&
                 fields->before.kind == DATUM_NULL && fields->after.kind == DATUM_NULL &&
                 fields->updates.kind == DATUM_NULL && fields->claims.count == 0;
    bool takes_none = step_action(section->step) && step_action(section->step)->arity == 0;
    plain |= takes_none && step_fields_copy_size(fields) == datum_copy_size(&fields->action);
    if (!plain)
        return hash_word(section->serial);
    struct text spelling = {0};
    datum_print(&spelling, &fields->args);
    uint64_t likeness = hash_pair(datum_hash(&fields->action), hash_string(spelling.bytes));
    text_free(&spelling);
    return likeness;
}

static void add_unknown(struct search *search, struct section *section) {
    if (search->unknown.count == MOST_UNKNOWN_OUTCOMES) {
        /* The oldest could still take effect at any time, so no snapshot ends this doubt. */
        while (search->unknown.count > MOST_UNKNOWN_OUTCOMES / 2)
            forget_unknown(search, 0);
        forget_moves(search);
        cast_doubt(search, search->open, (struct doubt){DOUBT_DROPPED, TIME_NEVER, NULL, 0});
    }
    vector_push(&search->unknown,
                (struct unknown_outcome){section_retain(section), likeness_of(section)});
    reach_back(search, search->head->target ? search->head : search->head->older, section);
}

static void withdraw(struct search *search, uint64_t serial) {
    for (size_t i = 0; i < search->unknown.count; i++) {
        if (search->unknown.items[i].section->serial == serial) {
            forget_unknown(search, i);
            forget_moves(search);
            return;
        }
    }
}

/* Overlaps are exact, so those already drawn up stay right when the margin grows. */
static void update_margin(struct search *search, const struct section *section) {
    if (!search->sole_node) {
        search->sole_node = section->node;
        search->sole_run = section->run;
    }
    search->has_several_clocks |=
        section->node != search->sole_node || section->run != search->sole_run;
    search->margin = search->has_several_clocks ? order_margin(search->pool->order) : 0;
}

/* Where layers cost far more than a section earns, `open` falls behind whatever is spent. The work
 * may never be needed, so only enough is done to notice when they get cheaper. */
static uint64_t credit_for_a_section(const struct search *search) {
    uint64_t eagerness = search->pool->eagerness;
    return search->usual_tries > 2 * eagerness ? eagerness / 16 : eagerness;
}

void add_target(struct search *search, struct section *section) {
    update_margin(search, section);
    struct layer *layer = find_position(search, section);
    if (is_reached(layer) && layer->target)
        rewind_to(search, layer);
    insert_target(search, layer, section);
    reach_back(search, layer->older, section);
    search->credit += search->credit < MOST_CREDIT ? credit_for_a_section(search) : 0;
}

enum placing search_add(struct search *search, struct section *section) {
    if (section->withdraws)
        withdraw(search, section->withdraws);
    if (section->unknown && step_is_read_only(section->step))
        return PLACING_FULL;
    bool past =
        section->misplaced || (!section->unknown && section->release < search->retired_release);
    if (section->unknown && !past)
        add_unknown(search, section);
    else if (!past)
        add_target(search, section);
    if (!past && !may_reach(search, section, search->retired_release))
        return PLACING_FULL;
    nanos until = section->misplaced ? TIME_NEVER : search->retired_release;
    unsigned cause = section->announced ? DOUBT_DROPPED : DOUBT_LOST;
    cast_doubt(search, search->oldest, (struct doubt){cause, until, NULL, 0});
    return past ? PLACING_NONE : PLACING_PARTIAL;
}

/* NULL if it was retired, or lies beyond the head. */
static struct layer *layer_of(const struct search *search, const struct section *section) {
    struct layer *layer = search->head;
    while (layer && layer->target != section)
        layer = layer->older;
    return layer;
}

bool search_lost_nothing_before(const struct search *search, const struct section *section) {
    const struct layer *layer = layer_of(search, section);
    return layer && !(layer_doubt(layer).causes & DOUBT_LOST);
}

bool search_retry(struct search *search, const struct section *section) {
    struct layer *layer = layer_of(search, section);
    if (layer)
        rewind_to(search, layer);
    return layer != NULL;
}
