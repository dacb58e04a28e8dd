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

static bool exhaust(struct search *search, struct layer *scratch, uint64_t deadline) {
    while (layer_has_work(scratch)) {
        if (search_pool_ticks(search->pool) > deadline || search_pool_is_full(search->pool))
            return false;
        expand_next(search, scratch, EXPAND_GENEROUSLY);
    }
    return !scratch->own.causes && !scratch->newer->own.causes;
}

bool search_refutes(struct search *search, const section_list *open_sections, uint64_t ticks) {
    uint64_t deadline = search_pool_ticks(search->pool) + ticks;
    struct layer pair[2] = {{.newer = &pair[1]}, {.newer = &pair[0]}};
    struct layer *scratch = pair;
    bool refuted = false;
    for (struct layer *real = first_affected(search, open_sections); real; real = real->newer) {
        borrow_roots(search, scratch, real);
        borrow_moves(search, scratch, real, open_sections);
        if (!exhaust(search, scratch, deadline))
            break;
        if (real == search->head) {
            /* An order that passes with a breach counts only if the real search knows of one. */
            refuted = !scratch->newer->clean_count &&
                      (!scratch->newer->worlds.count || real->newer->worlds.count);
            break;
        }
        /* Cut the chains, which nobody will read. */
        VECTOR_EACH(world, &scratch->newer->worlds) {
            world_release((*world)->parent, &search->pool->live_bytes);
            (*world)->parent = NULL;
        }
        layer_reset(scratch, false, &search->pool->live_bytes);
        scratch = scratch->newer;
    }
    for (size_t i = 0; i < COUNT_OF(pair); i++) {
        layer_reset(&pair[i], false, &search->pool->live_bytes);
        layer_free_lists(&pair[i]);
    }
    return refuted;
}
