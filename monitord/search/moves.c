/* Which moves are worth trying before a layer's target. One that commutes with the target, and
 * with every move that is worth trying, can as well come after it, and is left to a later layer.
 * So sections that touch different parts of the state do not multiply the orders. */
#include "search/internal.h"

static void offer_section(struct search *search, const struct layer *layer, struct section *section,
                          uint64_t likeness) {
    if (may_reach(search, section, layer->target->release) &&
        !precedes(search, layer->target, section))
        vector_push(&search->pool->candidates,
                    (struct move){.section = section, .step = section->step, .twin = likeness});
}

/* Until link_twins, a move's `twin` holds its likeness. */
static void gather_candidates(struct search *search, const struct layer *layer,
                              const section_list *extra) {
    struct search_pool *pool = search->pool;
    pool->candidates.count = 0;
    VECTOR_EACH(overlap, &layer->overlaps)
        offer_section(search, layer, *overlap, 0);
    VECTOR_EACH(unknown, &search->unknown)
        offer_section(search, layer, unknown->section, unknown->likeness);
    for (size_t i = 0; extra && i < extra->count; i++)
        offer_section(search, layer, extra->items[i], 0);
    struct model *model = search_model(search);
    for (size_t i = 0, count = model_environment_count(model); i < count; i++)
        vector_push(&pool->candidates, (struct move){.step = model_environment_step(model, i)});
}

static bool is_reported(const struct move *move) {
    return move->section && !move->section->unknown;
}

static bool must_come_first(const struct search *search, const struct move *a,
                            const struct move *b) {
    return is_reported(a) && b->section && a != b && precedes(search, a->section, b->section);
}

/* Marks the candidates that are tied to the target, directly or through each other. */
static size_t choose_tied(struct search *search, const struct layer *layer, size_t *chosen,
                          size_t *others) {
    const struct move *candidates = search->pool->candidates.items;
    size_t other_count = search->pool->candidates.count, chosen_count = 0;
    for (size_t i = 0; i < other_count; i++)
        others[i] = i;
    const struct move target = {.step = layer->target->step};
    for (size_t done = 0; done <= chosen_count && other_count; done++) {
        const struct move *tied = done ? &candidates[chosen[done - 1]] : &target;
        size_t kept = 0;
        for (size_t i = 0; i < other_count; i++) {
            const struct move *other = &candidates[others[i]];
            if (!steps_commute(other->step, tied->step) || must_come_first(search, other, tied))
                chosen[chosen_count++] = others[i];
            else
                others[kept++] = others[i];
        }
        search->pool->ticks += other_count;
        other_count = kept;
    }
    return other_count;
}

/* Of unknown sections that are just alike, only the first that is unspent need be tried. */
static void link_twins(struct layer *layer) {
    for (size_t i = layer->moves.count; i-- > layer->reported_count;) {
        struct move *move = &layer->moves.items[i];
        uint64_t likeness = move->twin;
        move->twin = 0;
        for (size_t j = i; likeness && !move->twin && j-- > layer->reported_count;) {
            const struct move *earlier = &layer->moves.items[j];
            if (earlier->twin == likeness && !earlier->has_predecessors)
                move->twin = earlier->section->serial;
        }
    }
}

static void describe_moves(struct search *search, struct layer *layer) {
    VECTOR_EACH(move, &layer->moves) {
        move->read_only = step_is_read_only(move->step);
        for (size_t i = 0; i < layer->reported_count && !move->has_predecessors; i++)
            move->has_predecessors = must_come_first(search, &layer->moves.items[i], move);
    }
    if (search->unknown.count)
        link_twins(layer);
}

void find_moves(struct search *search, struct layer *layer, const section_list *extra) {
    enum { FEW = 128 };
    gather_candidates(search, layer, extra);
    layer->moves.count = layer->reported_count = 0;
    layer->moves_known = true;
    size_t count = search->pool->candidates.count;
    if (!count)
        return;
    size_t few[2 * FEW];
    size_t *chosen = count <= FEW ? few : must_alloc(2 * count * sizeof *chosen);
    size_t *others = chosen + count;
    size_t other_count = choose_tied(search, layer, chosen, others);
    /* `others` is still in the candidates' order, which the moves keep. */
    for (size_t i = 0, next_other = 0; i < count; i++) {
        if (next_other < other_count && others[next_other] == i) {
            next_other++;
            continue;
        }
        vector_push(&layer->moves, search->pool->candidates.items[i]);
        layer->reported_count += is_reported(&vector_last(&layer->moves));
    }
    if (chosen != few)
        free(chosen);
    describe_moves(search, layer);
}
