/* A receiver may release before the sender does, and is then blamed for a message that the sender
 * should never have sent. This finds the sender: an overlapping section that the model refuses,
 * and after which, taken as reported, the blamed one would fit. */
#include "engine/internal.h"

#include "model/explain.h"

enum { MOST_SECTIONS_TRIED = 64 };

/* Some state that the step leads to, retained, or NULL. `refused` is false if there may be one. */
static struct state *try_step(struct step *step, struct state *state, bool *refused) {
    successor_list successors = {0};
    struct error error;
    *refused = step_apply(step, state, &successors, &error) == STEP_COMPLETE && !successors.count;
    struct state *after = successors.count ? successors.items[0].state : NULL;
    for (size_t i = 1; i < successors.count; i++)
        state_release(successors.items[i].state);
    vector_free(&successors);
    return after;
}

static bool is_refused(struct step *step, struct state *state) {
    bool refused;
    struct state *after = try_step(step, state, &refused);
    if (after)
        state_release(after);
    return refused;
}

static bool is_obstacle(const struct section *section, const struct section *target,
                        struct state *state) {
    if (!step_action(section->step) || !is_refused(section->step, state))
        return false;
    struct state *forced = step_force(section->step, state).state;
    bool refused;
    struct state *after = try_step(target->step, forced, &refused);
    state_release(forced);
    if (after)
        state_release(after);
    return after != NULL;
}

static void offer(section_list *list, const struct instance *instance, const struct world *world,
                  struct section *section) {
    if (list->count < MOST_SECTIONS_TRIED && section->type != EVENT_INIT &&
        section->type != EVENT_SYNC && serials_find(world->early, section->serial) != MEMBER_YES &&
        !section_precedes(instance->search.head->target, section,
                          order_skew(&instance->engine->order)))
        vector_push(list, section);
}

/* Those that could come before the head's target, and that the world has not placed. */
static section_list unplaced_sections(const struct instance *instance, const struct world *world) {
    section_list list = {0};
    VECTOR_EACH(overlap, &instance->search.head->overlaps)
        offer(&list, instance, world, *overlap);
    VECTOR_EACH(open, &instance->engine->open_sections)
        offer(&list, instance, world, *open);
    return list;
}

/* The obstacle may itself need overlapping sections, and the want of those is not its fault. So
 * they are placed in turn, and the refusal that got furthest is kept. False if it comes to fit. */
static bool explain_at_best(const struct section *obstacle, const section_list *others,
                            struct state *start, nanos skew, struct arena *arena,
                            struct refusal *best) {
    struct state *state = state_retain(start);
    bool refused = true, ignored;
    *best = step_explain(obstacle->step, state, arena);
    for (size_t i = 0; i < others->count && refused; i++) {
        const struct section *other = others->items[i];
        struct state *after =
            section_precedes(obstacle, other, skew) ? NULL : try_step(other->step, state, &ignored);
        if (!after)
            continue;
        state_release(state);
        state = after;
        refused = is_refused(obstacle->step, state);
        struct refusal refusal = refused ? step_explain(obstacle->step, state, arena) : *best;
        if (refusal.progress > best->progress)
            *best = refusal;
    }
    state_release(state);
    return refused;
}

static void add_need(struct finding *finding, const struct section *obstacle,
                     const struct refusal *refusal) {
    struct arena *arena = &finding->arena;
    finding_say(finding, "%s. It would fit after %s by %s, which is refused too: %s",
                finding->message, section_label(obstacle, arena), section_author(obstacle, arena),
                refusal->summary);
    struct datum needs = datum_empty(DATUM_OBJECT);
    section_add_step(obstacle, &needs, arena);
    section_add_place(obstacle, &needs, arena);
    datum_put(arena, &needs, "reason", refusal->reason);
    finding_set(finding, "needs", needs);
}

void name_obstacle(const struct instance *instance, struct finding *finding,
                   const struct world *world) {
    section_list unplaced = unplaced_sections(instance, world);
    nanos skew = order_skew(&instance->engine->order);
    VECTOR_EACH(section, &unplaced) {
        struct refusal refusal;
        if (is_obstacle(*section, instance->search.head->target, world->state) &&
            explain_at_best(*section, &unplaced, world->state, skew, &finding->arena, &refusal)) {
            add_need(finding, *section, &refusal);
            break;
        }
    }
    vector_free(&unplaced);
}
