#include "obligations/silence.h"

#include "obligations/awaited.h"
#include "obligations/excuse.h"
#include "obligations/warning.h"

/* Each step is weighed against this many duties, and each duty against this many other steps. */
enum { MOST_REVIEWED = 4, MOST_IMAGINED = 64 };

static bool is_listed(const struct datum *names, const char *name) {
    for (size_t i = 0; i < names->count; i++)
        if (strcmp(names->items[i].string, name) == 0)
            return true;
    return false;
}

/* Whether one of the awaited actions that a node must report is enabled. */
static bool code_could_act(const struct track *track, struct state *state) {
    struct model *model = track_scope(track)->model;
    struct arena *arena = &track->instance->set->scratch;
    arena_reset(arena);
    struct datum enabled = model_enabled_actions(model, state, arena);
    VECTOR_EACH(event, &track->clause->events) {
        for (const struct action_call *call = (*event)->calls; call; call = call->next) {
            const struct action_info *action = model_action(model, call->action);
            if (call->is_innermost && !action->environment && is_listed(&enabled, action->name))
                return true;
        }
    }
    return false;
}

bool silence_is_telling(const struct track *track, const struct duty *duty, struct state *state) {
    return track->instance->position.environment_reports ||
           assumption_evidence(track, duty, NULL) == EXCUSED ||
           (track->clause->reliance == RELIES_PARTLY && code_could_act(track, state));
}

static void release_all(successor_list *successors) {
    VECTOR_EACH(successor, successors)
        state_release(successor->state);
    vector_free(successors);
}

static bool could_follow(struct scope *scope, struct step *step, struct state *state) {
    successor_list successors = {0};
    bool fits = step_apply(step, state, &successors, &scope->error) != STEP_COMPLETE ||
                successors.count > 0;
    release_all(&successors);
    return fits;
}

/* Whether the awaited event could have been taken before the step, which then would not fit. */
static bool rules_out(const struct track *track, const struct duty *duty,
                      const struct settled_step *step) {
    struct scope *scope = track_scope(track);
    struct atom *event = formula_awaited_event(duty_awaited(track, duty));
    successor_list imagined = {0};
    bool is_open = !event, was_possible = false;
    for (size_t i = 0; i < model_environment_count(scope->model) && !is_open; i++)
        is_open = step_apply(model_environment_step(scope->model, i), step->before, &imagined,
                             &scope->error) != STEP_COMPLETE ||
                  imagined.count > MOST_IMAGINED;
    for (size_t i = 0; i < imagined.count && !is_open; i++) {
        struct transition taken = {step->before, imagined.items[i].state, NULL};
        const value *arguments = scope_arguments(scope, event->signature);
        if (query_holds(event->query, arguments, &taken, &scope->error) == ANSWER_NO)
            continue;
        was_possible = true;
        is_open = could_follow(scope, step->step, taken.after);
    }
    release_all(&imagined);
    return was_possible && !is_open;
}

void silence_review(struct track *track, const struct settled_step *step) {
    const struct table *overdue = &track->duties.overdue;
    if (!track->clause->reliance || !step->fields || !track_is_active(track))
        return;
    for (size_t i = 0; i < MOST_REVIEWED && i < overdue->count; i++) {
        struct duty *duty = table_next(overdue, &track->reviewed);
        if (!duty) {
            track->reviewed = 0;
            duty = table_next(overdue, &track->reviewed);
        }
        if (!duty->finding &&
            (silence_is_telling(track, duty, step->before) || rules_out(track, duty, step))) {
            duties_will_change(&track->duties, duty);
            warning_raise(track, duty, step->before);
        }
    }
}

bool is_environment_report(const struct model *model, const struct settled_step *step) {
    const uint32_t *actions;
    size_t depth = step->fields ? model_route_actions(model, step->route, &actions) : 0;
    for (size_t i = 0; i < depth; i++)
        if (model_action(model, actions[i])->environment)
            return true;
    return false;
}
