/* Takes a step that does not fit. The solver is allowed ever more false goals until it gets
 * through, and the snapshots are laid over what it found. */
#include "model/fit.h"

struct forcing {
    struct solver solver; /* first, so that each is the other */
    struct step *step;
    struct state *start; /* may be NULL for an init */
    struct successor best;
    size_t best_fit;
};

static void overlay(struct model *model, const report_list *snapshot, value *values) {
    VECTOR_EACH(report, snapshot) {
        const struct unknown *variable = report->name->variable;
        if (variable)
            values[variable->variable] = datum_overlay(&model->vocabulary, report->datum,
                                                       variable->shape, values[variable->variable]);
    }
}

static size_t count_fitting(struct solver *solver) {
    struct model *model = solver->model;
    size_t fitting = !updates_misfit(solver);
    VECTOR_EACH(report, &solver->step->after) {
        value found;
        report_value(model, report, model->terms.cells, &found);
        fitting += found && datum_matches(&model->vocabulary, report->datum, found);
    }
    return fitting;
}

static void take(struct forcing *forcing, const value *updated) {
    struct model *model = forcing->solver.model;
    value *values = nursery_values(model->variable_count);
    for (size_t i = 0; i < model->variable_count; i++)
        values[i] = updated && updated[i]   ? updated[i]
                    : model->terms.cells[i] ? model->terms.cells[i]
                    : forcing->start        ? forcing->start->values[i]
                                            : VALUE_NONE;
    overlay(model, &forcing->step->after, values);
    for (size_t i = 0; i < model->variable_count; i++)
        if (!values[i])
            return;
    struct state *state = state_new(model, values);
    state_release(forcing->best.state);
    forcing->best = (struct successor){state, forcing->solver.path.route};
}

static void arrive(struct solver *solver, const struct unknown *missing) {
    struct forcing *forcing = (struct forcing *)solver;
    size_t fit = count_fitting(solver);
    if (forcing->best.state && fit <= forcing->best_fit)
        return;
    forcing->best_fit = fit;
    take(forcing, solver->updated);
    solver->stopped = forcing->best.state && !missing && fit > forcing->step->after.count;
}

static void overlay_start(void *context) {
    struct forcing *forcing = context;
    struct model *model = forcing->step->model;
    size_t count = model->variable_count;
    value *values = memcpy(nursery_values(count), forcing->start->values, count * sizeof(value));
    overlay(model, &forcing->step->before, values);
    struct state *start = state_new(model, values);
    state_release(forcing->start);
    forcing->start = start;
}

static void solve(void *context) {
    solver_run_step(context);
}

static void take_snapshot(void *context) {
    take(context, NULL);
}

struct successor step_force(struct step *step, struct state *before) {
    static const uint32_t tolerances[] = {0, 1, 2, 4, UINT32_MAX};
    struct forcing forcing = {.step = step, .start = before ? state_retain(before) : NULL};
    if (before && step->before.count)
        model_try(step->model, overlay_start, &forcing);
    for (size_t i = 0; i < COUNT_OF(tolerances) && !forcing.best.state; i++) {
        solver_begin_step(&forcing.solver, step, forcing.start);
        forcing.solver.guards = GUARDS_IGNORED;
        forcing.solver.arrive = arrive;
        forcing.solver.path.tolerance = tolerances[i];
        if (step->kind == STEP_SYNC || solver_try(&forcing.solver, solve) == STEP_CUT_SHORT)
            break;
    }
    if (!forcing.best.state)
        model_try(step->model, take_snapshot, &forcing);
    if (!forcing.best.state)
        return (struct successor){forcing.start, ROUTE_STUTTER};
    state_release(forcing.start);
    return forcing.best;
}
