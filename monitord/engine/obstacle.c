/* A receiver may release before the sender does, and is then blamed for a message that the sender
 * should never have sent. This finds the sender: an overlapping section that the model refuses,
 * and after which, taken as reported, the blamed one would fit. */
#include "engine/internal.h"

#include "model/explain.h"

enum { MOST_MOVES_TRIED = 64 };
enum fit { FITS, REFUSED, UNDECIDED };

static enum fit fit_of(struct step *step, struct state *state) {
    successor_list successors = {0};
    struct error error;
    bool complete = step_apply(step, state, &successors, &error) == STEP_COMPLETE;
    enum fit fit = successors.count ? FITS : complete ? REFUSED : UNDECIDED;
    VECTOR_EACH(successor, &successors)
        state_release(successor->state);
    vector_free(&successors);
    return fit;
}

static bool is_obstacle(const struct section *section, const struct section *target,
                        struct state *state) {
    if (!step_action(section->step) || fit_of(section->step, state) != REFUSED)
        return false;
    struct state *forced = step_force(section->step, state).state;
    bool helps = fit_of(target->step, forced) == FITS;
    state_release(forced);
    return helps;
}

static bool is_unplaced(const struct move *move, const struct world *world) {
    return move->section && !move->has_predecessors &&
           serials_find(move->section->unknown ? world->spent : world->early,
                        move->section->serial) != MEMBER_YES;
}

static const struct section *find_obstacle(const struct instance *instance,
                                           const struct world *world) {
    const struct layer *head = instance->search.head;
    for (size_t i = 0; head->moves_known && i < head->moves.count && i < MOST_MOVES_TRIED; i++) {
        const struct move *move = &head->moves.items[i];
        if (is_unplaced(move, world) && is_obstacle(move->section, head->target, world->state))
            return move->section;
    }
    const section_list *open = &instance->engine->open_sections;
    for (size_t i = 0; i < open->count && i < MOST_MOVES_TRIED; i++)
        if (is_obstacle(open->items[i], head->target, world->state))
            return open->items[i];
    return NULL;
}

void name_obstacle(const struct instance *instance, struct finding *finding,
                   const struct world *world) {
    const struct section *section = find_obstacle(instance, world);
    if (!section)
        return;
    struct arena *arena = &finding->arena;
    struct refusal refusal = step_explain(section->step, world->state, arena);
    finding_say(finding, "%s. It would fit after %s by %s, which is refused too: %s",
                finding->message, section_label(section, arena), section_author(section, arena),
                refusal.summary);
    struct datum needs = datum_empty(DATUM_OBJECT);
    section_add_step(section, &needs, arena);
    section_add_place(section, &needs, arena);
    datum_put(arena, &needs, "reason", refusal.reason);
    finding_set(finding, "needs", needs);
}
