#include "model/fit.h"

#include "model/updates.h"

static enum guard_rule guard_rule_of(const struct step *step) {
    if (step->kind == STEP_SECTION)
        return step->guards_settled ? GUARDS_IGNORED : GUARDS_OPENED;
    return !step->action && step->could_open ? GUARDS_FILTERED : GUARDS_IGNORED;
}

void solver_begin_step(struct solver *solver, const struct step *step, const struct state *before) {
    static const struct datum no_arguments[1];
    struct model *model = step->model;
    const struct datum *arguments = &step->fields->args;
    bool initial = step->kind >= STEP_INIT;
    *solver = (struct solver){
        .model = model,
        .scope = initial ? (struct scope){model->terms.cells, NULL}
                         : (struct scope){before->values, model->terms.cells},
        .initial = initial,
        .needs_state = true,
        .step = step,
        .guards = guard_rule_of(step),
        .bars_environment =
            !step->may_play_environment && !(step->action && step->action->info.environment),
    };
    if (!initial && step_has_arguments(step))
        solver->arguments = arguments->count ? arguments->items : no_arguments;
}

static void stutter(struct solver *solver) {
    struct model *model = solver->model;
    size_t trail = model->trail.count;
    for (size_t i = 0; i < model->variable_count; i++)
        if (!model->terms.cells[i])
            cell_fill(model, &model->terms.cells[i], solver->scope.current[i]);
    solver->arrive(solver, NULL);
    cells_empty_since(model, trail);
}

static bool run_plan(void *context, struct plan *plan) {
    struct solver *solver = context;
    if (!solver->stopped)
        solver_run(solver, plan);
    return !solver->stopped;
}

static void run_plans(struct solver *solver) {
    const struct step *step = solver->step;
    if (step_may_stutter(step))
        stutter(solver);
    if (step->only_plan)
        solver_run(solver, step->only_plan);
    else
        step_each_plan(step, run_plan, solver);
    if (step->action && step->action->hidden_in && !step->fields->stutter &&
        solver_doubt(solver, STEP_FAILED))
        span_error(solver->error, step->action->hidden_in->span,
                   "a step cannot be followed through %s where it is called within \\A or a "
                   "recursion: report the action around it",
                   step->action->info.name);
}

static const struct report *run_updated(struct solver *solver, value *updated, size_t index) {
    const report_list *updates = &solver->step->updates;
    if (index == updates->count) {
        run_plans(solver);
        return NULL;
    }
    const struct report *report = &updates->items[index], *stuck = NULL;
    uint32_t variable = report->name->variable->variable;
    value results = updates_apply(solver->model, report, solver->scope.current[variable]);
    if (!results && solver_doubt(solver, STEP_NEEDS_VALUE))
        error_set(
            solver->error,
            "the updates of %s can be read in too many ways: tag their arrays with #set or #tup",
            report->name->text);
    if (!results || set_is_empty(results))
        return solver->path.tolerance ? run_updated(solver, updated, index + 1) : report;
    struct value_iterator each = set_iterate(results);
    while (!stuck && !solver->stopped && (updated[variable] = iterator_next(&each)))
        stuck = run_updated(solver, updated, index + 1);
    return stuck;
}

const struct report *solver_run_step(struct solver *solver) {
    if (!solver->step->updates.count) {
        run_plans(solver);
        return NULL;
    }
    size_t count = solver->model->variable_count;
    value *updated = memset(nursery_values(count), 0, count * sizeof(value));
    solver->updated = updated;
    return run_updated(solver, updated, 0);
}

enum eval_result report_value(struct model *model, const struct report *report, const value *state,
                              value *found) {
    if (report->name->variable) {
        *found = state[report->name->variable->variable];
        return EVAL_OK;
    }
    enum eval_result result =
        term_evaluate(&model->terms, report->name->call, (struct scope){state, NULL}, found);
    if (result != EVAL_OK)
        *found = VALUE_NONE;
    return result == EVAL_UNSET ? EVAL_OK : result;
}

const struct report *snapshot_misfit(struct solver *solver, const report_list *snapshot,
                                     const value *state) {
    struct model *model = solver->model;
    VECTOR_EACH(report, snapshot) {
        value found;
        enum eval_result result = report_value(model, report, state, &found);
        if (result != EVAL_OK) {
            solver_fault(solver, result);
            return report;
        }
        if (found && !datum_matches(&model->vocabulary, report->datum, found))
            return report;
    }
    return NULL;
}

const struct report *updates_misfit(const struct solver *solver) {
    VECTOR_EACH(report, &solver->step->updates) {
        const struct unknown *variable = report->name->variable;
        value updated = solver->updated[variable->variable];
        if (updated && *variable->cell && !value_equal(updated, *variable->cell))
            return report;
    }
    return NULL;
}

const struct report *claims_misfit(struct solver *solver) {
    VECTOR_EACH(claim, &solver->step->claims) {
        bool holds;
        enum eval_result result = claim_test(solver->model, claim, solver->scope.current, &holds);
        if (result != EVAL_OK)
            solver_fault(solver, result);
        if (!holds)
            return claim;
    }
    return NULL;
}
