/* What a step was, and what else could have been taken. */
#include "model/fit.h"
#include "model/refusal.h"
#include "value/print.h"

struct description {
    struct solver solver; /* first, so that each is the other */
    const struct state *after;
    struct arena *arena;
    const struct plan *plan;
    const struct action *action;
    struct datum arguments;
};

static void note_arguments(struct solver *solver, const struct unknown *missing) {
    struct description *description = (struct description *)solver;
    const struct clause *call =
        description->plan->site ? description->plan->site : solver->path.named;
    solver->stopped = !missing;
    if (!call)
        return;
    description->action = call->action;
    description->arguments = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < call->formula->count; i++) {
        const struct ir *node = call->formula->operands[i];
        value argument = node->kind == IR_OPERATOR
                             ? VALUE_NONE
                             : term_try(&solver->model->terms, node, solver->scope);
        datum_push(description->arena, &description->arguments,
                   argument            ? value_to_datum(description->arena, argument, REASON_ITEMS)
                   : solver->arguments ? datum_copy(description->arena, &solver->arguments[i])
                                       : datum_empty(DATUM_ANY));
    }
}

static bool try_plan(void *context, struct plan *plan) {
    struct description *description = context;
    description->plan = plan;
    solver_run(&description->solver, plan);
    return !description->solver.stopped;
}

static void find_arguments(void *context) {
    struct description *description = context;
    struct model *model = description->solver.model;
    for (size_t i = 0; i < model->variable_count; i++)
        cell_fill(model, &model->terms.cells[i], description->after->values[i]);
    step_each_plan(description->solver.step, try_plan, description);
}

struct datum step_describe(struct step *step, struct state *before, struct state *after,
                           struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    if (step->kind >= STEP_INIT) {
        datum_put(arena, &object, "action",
                  datum_literal(step->kind == STEP_INIT ? "init" : "sync"));
        return object;
    }
    bool has_states = before && after;
    if (step->fields->stutter || (!step->action && has_states && state_equal(before, after))) {
        datum_put(arena, &object, "stutter", datum_bool(true));
        return object;
    }
    struct description description = {.after = after, .arena = arena, .action = step->action};
    description.arguments = datum_copy(arena, &step->fields->args);
    if (has_states &&
        (!step->action || !step_has_arguments(step) || datum_is_partial(&step->fields->args))) {
        solver_begin_step(&description.solver, step, before);
        description.solver.arrive = note_arguments;
        solver_try(&description.solver, find_arguments);
    }
    if (description.action)
        datum_put(arena, &object, "action", datum_string(arena, description.action->info.name));
    if (description.arguments.kind == DATUM_ARRAY && description.arguments.count)
        datum_put(arena, &object, "args", description.arguments);
    return object;
}

struct enabling {
    struct solver solver; /* first, so that each is the other */
    struct action *action;
};

static void stop(struct solver *solver, const struct unknown *missing) {
    (void)missing;
    solver->stopped = true;
}

static void try_action(void *context) {
    struct enabling *enabling = context;
    struct solver *solver = context;
    for (size_t i = 0; i < enabling->action->sites.count && !solver->stopped; i++)
        solver_run(solver, plan_of_site(solver->model, enabling->action, i));
}

struct datum model_enabled_actions(struct model *model, struct state *state, struct arena *arena) {
    struct datum names = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(action, &model->actions) {
        struct enabling enabling = {
            {.model = model, .scope = {state->values, model->terms.cells}, .arrive = stop},
            *action};
        solver_try(&enabling.solver, try_action);
        if (enabling.solver.stopped)
            datum_push(arena, &names, datum_string(arena, (*action)->info.name));
    }
    return names;
}

static bool fits_as(const struct step *step, struct action *action, struct state *before) {
    struct step_fields fields = *step->fields;
    struct step other = *step;
    fields.stutter = false;
    other.fields = &fields;
    other.action = action;
    other.only_plan = NULL;
    /* A section that opened no guard may have forgotten that as well. */
    other.guards_settled = !fields.guards.count;
    successor_list found = {0};
    struct error ignored;
    step_apply(&other, before, &found, &ignored);
    bool fits = found.count;
    VECTOR_EACH(successor, &found)
        state_release(successor->state);
    vector_free(&found);
    return fits;
}

struct datum step_fitting_labels(struct step *step, struct state *before, struct arena *arena) {
    struct datum names = datum_empty(DATUM_ARRAY);
    if (step->kind >= STEP_INIT || !before)
        return names;
    VECTOR_EACH(entry, &step->model->actions) {
        struct action *action = *entry;
        if (action != step->action && (!action->info.environment || step->may_play_environment) &&
            (!step_has_arguments(step) || step->fields->args.count == action->info.arity) &&
            fits_as(step, action, before))
            datum_push(arena, &names, datum_string(arena, action->info.name));
    }
    return names;
}
