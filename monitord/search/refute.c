/* Shows that the head cannot be passed, by running a more generous search on scratch layers. If
 * even that one is stuck, so is the real one. */
#include "search/internal.h"

static void borrow_moves(struct search *search, struct layer *scratch, const struct layer *real,
                         const section_list *open_sections) {
    scratch->target = real->target;
    scratch->number = real->number;
    scratch->overlaps.count = 0;
    VECTOR_EACH(overlap, &real->overlaps)
        vector_push(&scratch->overlaps, *overlap);
    find_moves(search, scratch, open_sections);
}

/* Roots that leapt or were forced are reached by no step, so every real root is taken over. */
static void borrow_roots(struct search *search, struct layer *scratch, const struct layer *real) {
    VECTOR_EACH(each, &real->worlds) {
        if (!(*each)->is_root || (*each)->breach)
            continue;
        struct world draft = world_draft(*each);
        draft.is_root = true;
        offer_world(search, scratch, &draft);
    }
    search->pool->ticks += real->worlds.count;
}

bool search_could_use(const struct search *search, const struct section *section) {
    for (const struct layer *layer = search->head; layer; layer = layer->older) {
        if (!precedes(search, layer->target, section))
            return true;
        if (!may_reach(search, section, layer->target->release))
            return false;
    }
    return may_reach(search, section, search->retired_release);
}

static struct layer *first_affected(const struct search *search,
                                    const section_list *open_sections) {
    struct layer *layer = search->open;
    for (size_t i = 0; open_sections && i < open_sections->count; i++) {
        if (may_reach(search, open_sections->items[i], search->retired_release))
            return NULL;
        while (layer->older &&
               may_reach(search, open_sections->items[i], layer->older->target->release))
            layer = layer->older;
    }
    return layer;
}

/* REFUTED if the layer was exhausted and nothing was left undecided. */
static enum refutation exhaust(struct search *search, struct layer *scratch, bool is_last,
                               enum expansion expansion, uint64_t deadline) {
    while (layer_has_work(scratch)) {
        if (search_pool_ticks(search->pool) > deadline || search_pool_is_full(search->pool))
            return REFUTATION_CUT_SHORT;
        expand_next(search, scratch, expansion);
        if (scratch->own.causes || scratch->newer->own.causes ||
            (is_last && scratch->newer->clean_count))
            return NOT_REFUTABLE;
    }
    /* An order that passes with a breach counts only if the real search knows of one. */
    bool passes = is_last && scratch->newer->worlds.count && !search->head->newer->worlds.count;
    return passes ? NOT_REFUTABLE : REFUTED;
}

/* Nobody reads the chains of scratch worlds. */
static struct layer *move_on(struct search *search, struct layer *scratch) {
    VECTOR_EACH(world, &scratch->newer->worlds) {
        world_release((*world)->parent, &search->pool->live_bytes);
        (*world)->parent = NULL;
    }
    layer_reset(scratch, false, &search->pool->live_bytes);
    return scratch->newer;
}

enum refutation search_refute(struct search *search, const section_list *open_sections,
                              uint64_t ticks) {
    uint64_t deadline = search_pool_ticks(search->pool) + ticks;
    size_t unknown = search->unknown.count + (open_sections ? open_sections->count : 0);
    enum expansion expansion =
        unknown < MANY_UNKNOWN_OUTCOMES ? EXPAND_ON_SCRATCH : EXPAND_GENEROUSLY;
    struct layer pair[2] = {{.newer = &pair[1]}, {.newer = &pair[0]}};
    struct layer *scratch = pair;
    struct layer *real = first_affected(search, open_sections);
    enum refutation outcome = real ? REFUTED : NOT_REFUTABLE;
    for (; outcome == REFUTED && real != search->head->newer; real = real->newer) {
        borrow_roots(search, scratch, real);
        borrow_moves(search, scratch, real, open_sections);
        outcome = exhaust(search, scratch, real == search->head, expansion, deadline);
        scratch = move_on(search, scratch);
    }
    for (size_t i = 0; i < COUNT_OF(pair); i++) {
        layer_reset(&pair[i], false, &search->pool->live_bytes);
        layer_free_lists(&pair[i]);
    }
    return outcome;
}
