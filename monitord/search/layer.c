#include "search/layer.h"

enum { FEW_WORLDS = 12 };

bool doubt_add(struct doubt *doubt, const struct doubt *more) {
    if (!more->causes)
        return false;
    if (!doubt->causes) {
        *doubt = *more;
        return true;
    }
    struct doubt was = *doubt;
    doubt->causes |= more->causes;
    if (was.until == TIME_NONE)
        doubt->node = more->node;
    else if (more->until != TIME_NONE && more->node != was.node)
        doubt->node = NULL;
    doubt->until = nanos_max(was.until, more->until);
    doubt->follows = was.follows ? was.follows : more->follows;
    return was.causes != doubt->causes || was.until != doubt->until || was.node != doubt->node;
}

void draft_hash(struct world *draft) {
    draft->hash = (draft->state ? state_hash(draft->state) : 0) ^ serials_hash(draft->early);
}

static bool alike(const struct world *a, const struct world *b) {
    return serials_equal(a->early, b->early) &&
           (a->state == b->state || (a->state && b->state && state_equal(a->state, b->state)));
}

static bool covers(const struct world *a, const struct world *b, enum covering covering) {
    bool only_safer = !a->breach && b->breach;
    return (!a->breach || b->breach) &&
           (covering == COVER_ANY_COST || only_safer || a->inferred <= b->inferred) &&
           serials_within(a->spent, b->spent) && alike(a, b);
}

struct query {
    const struct world *draft;
    enum covering covering;
};

static bool covers_draft(const void *item, const void *key) {
    const struct query *query = key;
    const struct world *world = item;
    return !world->covered && covers(world, query->draft, query->covering);
}

static bool is_like_draft(const void *item, const void *key) {
    const struct query *query = key;
    const struct world *world = item;
    return !world->covered && alike(world, query->draft);
}

static bool mark_if_covered(const void *item, const void *key) {
    const struct query *query = key;
    struct world *world = (struct world *)item;
    world->covered = world->covered || covers(query->draft, world, query->covering);
    return false;
}

static inline struct world *visit(const struct layer *layer, table_match *match,
                                  struct query query) {
    if (layer->index.count)
        return table_find(&layer->index, query.draft->hash, match, &query);
    VECTOR_EACH(world, &layer->worlds)
        if ((*world)->hash == query.draft->hash && match(*world, &query))
            return *world;
    return NULL;
}

bool layer_covers(const struct layer *layer, const struct world *draft, enum covering covering) {
    return visit(layer, covers_draft, (struct query){draft, covering}) != NULL;
}

struct world *layer_find_like(const struct layer *layer, const struct world *draft) {
    return visit(layer, is_like_draft, (struct query){draft, COVER_ANY_COST});
}

void layer_enlist(struct layer *layer, struct world *world) {
    vector_push(&layer->worlds, world);
    layer->clean_count += !world->breach;
    if (layer->worlds.count <= FEW_WORLDS)
        return;
    for (size_t i = layer->index.count; i < layer->worlds.count; i++)
        table_add(&layer->index, layer->worlds.items[i]->hash, layer->worlds.items[i]);
}

void layer_add(struct layer *layer, const struct world *draft, enum covering covering,
               size_t *live_bytes) {
    visit(layer, mark_if_covered, (struct query){draft, covering});
    layer_enlist(layer, world_new(draft, live_bytes));
}

static bool assumes_less(const struct world *a, const struct world *b) {
    if (a->inferred != b->inferred)
        return a->inferred < b->inferred;
    return serials_count(a->spent) + serials_count(a->early) <
           serials_count(b->spent) + serials_count(b->early);
}

struct world *layer_best(const struct layer *layer) {
    struct world *best = NULL;
    VECTOR_EACH(world, &layer->worlds)
        if (!(*world)->breach && !(*world)->covered && (!best || assumes_less(*world, best)))
            best = *world;
    return best;
}

void layer_reset(struct layer *layer, bool keep_roots, size_t *live_bytes) {
    size_t count = layer->worlds.count;
    layer->worlds.count = layer->clean_count = 0;
    if (layer->index.slots)
        table_free(&layer->index);
    for (size_t i = 0; i < count; i++) {
        struct world *world = layer->worlds.items[i];
        if (world->after_target)
            state_release(world->after_target);
        world->after_target = NULL;
        if (keep_roots && world->is_root) {
            world->covered = world->finished = world->reads_tried = false;
            layer_enlist(layer, world);
        } else {
            world_release(world, live_bytes);
        }
    }
    layer->next_for_target = layer->next_for_reported = layer->for_optional.count = 0;
    layer->moves_known = layer->stale = layer->leapt = layer->target_undecided = false;
    layer->tries = 0;
}

void layer_free_lists(struct layer *layer) {
    vector_free(&layer->overlaps);
    vector_free(&layer->worlds);
    vector_free(&layer->moves);
    vector_free(&layer->for_optional);
}
