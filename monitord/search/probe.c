/* A long run of one environment step, such as the loss of a thousand messages, lies too deep for a
 * search by breadth. So each such step is repeated on its own, keeping nothing unless it helps.
 * This only finds sooner what the search would find anyway. */
#include "search/internal.h"

enum { MOST_STARTS = 4 };

/* The first other state that the step leads to, or NULL. The caller releases it. */
static struct state *first_change(struct search_pool *pool, struct step *step,
                                  struct state *state) {
    struct state *changed = NULL;
    pool->ticks += TICKS_PER_TRY;
    step_apply(step, state, &pool->successors, &pool->error);
    VECTOR_EACH(successor, &pool->successors)
        if (!changed && !state_equal(successor->state, state))
            changed = state_retain(successor->state);
    release_successors(&pool->successors);
    return changed;
}

/* Also true where the model cannot say: asking it again and again could be dear. */
static bool may_fit(struct search_pool *pool, struct step *step, struct state *state) {
    pool->ticks += TICKS_PER_TRY;
    bool found = step_apply(step, state, &pool->successors, &pool->error) != STEP_COMPLETE ||
                 pool->successors.count > 0;
    release_successors(&pool->successors);
    return found;
}

/* After how many of the move the target may first fit, or 0. */
static uint64_t repeats_needed(struct search_pool *pool, const struct layer *layer,
                               struct state *start, const struct move *move, uint64_t most) {
    struct state *state = state_retain(start);
    for (uint64_t repeats = 1; state && repeats <= most; repeats++) {
        struct state *next = first_change(pool, move->step, state);
        state_release(state);
        state = next;
        if (state && may_fit(pool, layer->target->step, state)) {
            state_release(state);
            return repeats;
        }
    }
    state_release(state);
    return 0;
}

static void repeat(struct search *search, struct world *world, const struct move *move,
                   uint64_t repeats) {
    for (; world && repeats; repeats--) {
        struct state *next = first_change(search->pool, move->step, world->state);
        world = next ? follow_move(search, search->head, world, move, next) : NULL;
        state_release(next);
    }
}

void probe_environment(struct search *search, uint64_t tries) {
    struct layer *head = search->head;
    size_t moves = model_environment_count(search_model(search));
    if (!moves || !head->moves_known || head->stale)
        return;
    size_t starts = head->worlds.count < MOST_STARTS ? head->worlds.count : MOST_STARTS;
    uint64_t most = starts ? tries / (starts * moves) : 0, fewest = 0;
    struct world *best_start = NULL;
    const struct move *best_move = NULL;
    for (size_t i = 0; i < starts; i++) {
        struct world *start = head->worlds.items[i];
        VECTOR_EACH(move, &head->moves) {
            if (move->section || !start->state || start->breach)
                continue;
            uint64_t repeats = repeats_needed(search->pool, head, start->state, move, most);
            if (repeats) {
                best_start = start;
                best_move = move;
                fewest = repeats;
                most = repeats - 1;
            }
        }
    }
    repeat(search, best_start, best_move, fewest);
}
