#include "model/query.h"

#include "model/refusal.h"

struct query {
    struct model *model;
    struct plan *plan;
    struct unknown **parameters;
    size_t count;
};

struct query *query_new(struct model *model, const struct ir *formula,
                        const struct ir_binder *const *parameters, size_t count) {
    struct arena *arena = &model->spec->arena;
    struct query *query = arena_alloc(arena, sizeof *query);
    *query = (struct query){.model = model, .count = count};
    query->plan = plan_new(model, clause_build(model, formula, CLAUSES_OF_QUERY), NULL);
    query->parameters = arena_alloc(arena, count * sizeof *query->parameters);
    for (size_t i = 0; i < count; i++)
        query->parameters[i] = unknown_of(&model->terms, parameters[i]);
    return query;
}

struct asking {
    struct explainer explainer; /* first, and so is its solver */
    const struct query *query;
    const value *arguments;
    const struct state *after; /* NULL for ENABLED */
    solution_visitor *visit;
    void *context;
    bool found;
};

static void arrive(struct solver *solver, const struct unknown *missing) {
    struct asking *asking = (struct asking *)solver;
    if (missing && asking->after) {
        solver_lacks(solver, missing);
        return;
    }
    asking->found = true;
    solver->stopped = !asking->visit;
    if (!asking->visit)
        return;
    const struct query *query = asking->query;
    value *arguments = nursery_values(query->count);
    for (size_t i = 0; i < query->count; i++)
        arguments[i] = query->parameters[i]->held;
    asking->visit(asking->context, arguments);
}

static void solve(void *context) {
    struct asking *asking = context;
    const struct query *query = asking->query;
    struct model *model = query->model;
    for (size_t i = 0; asking->after && i < model->variable_count; i++)
        cell_fill(model, &model->terms.cells[i], asking->after->values[i]);
    for (size_t i = 0; i < query->count; i++)
        if (asking->arguments[i])
            cell_fill(model, query->parameters[i]->cell, asking->arguments[i]);
    solver_run(&asking->explainer.solver, query->plan);
}

static enum answer ask(struct asking *asking, const struct state *before, struct error *error) {
    struct solver *solver = &asking->explainer.solver;
    solver->model = asking->query->model;
    solver->scope = (struct scope){before->values, solver->model->terms.cells};
    solver->arrive = arrive;
    solver->error = error;
    bool complete = solver_try(solver, solve) == STEP_COMPLETE;
    if (asking->found && (complete || !asking->visit))
        return ANSWER_YES;
    return complete ? ANSWER_NO : ANSWER_UNKNOWN;
}

enum answer query_solve(struct query *query, const value *arguments,
                        const struct transition *transition, solution_visitor *visit, void *context,
                        struct error *error) {
    struct asking asking = {.query = query,
                            .arguments = arguments,
                            .after = transition->after,
                            .visit = visit,
                            .context = context};
    struct solver *solver = &asking.explainer.solver;
    if (transition->step && step_has_arguments(transition->step))
        solver->hints = &transition->step->fields->args;
    solver->wanted = query->parameters;
    solver->wanted_count = visit ? query->count : 0;
    return ask(&asking, transition->before, error);
}

enum answer query_holds(struct query *query, const value *arguments,
                        const struct transition *transition, struct error *error) {
    return query_solve(query, arguments, transition, NULL, NULL, error);
}

enum answer query_enabled(struct query *query, const value *arguments, struct state *state,
                          struct error *error) {
    return ask(&(struct asking){.query = query, .arguments = arguments}, state, error);
}

struct refusal query_explain_disabled(struct query *query, const value *arguments,
                                      struct state *state, struct arena *arena) {
    struct asking asking = {.query = query, .arguments = arguments};
    struct error error;
    explainer_begin(&asking.explainer, "", arena);
    enum answer answer = ask(&asking, state, &error);
    return explainer_end(&asking.explainer, answer == ANSWER_UNKNOWN ? &error : NULL);
}
