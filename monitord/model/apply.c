/* The states that a step can lead to. */
#include "model/fit.h"

/* Up to SCANNED_MAX successors are told apart without hashing. */
enum { SCANNED_MAX = 8, MAX_READ_STATES = 256 };

struct application {
    struct solver solver; /* first, so that each is the other */
    struct state *before; /* or, for a state that is read, one like it; may be NULL */
    successor_list *out;
    size_t first; /* of this step's successors */
    const report_list *read;
};

static bool is_state(const void *item, const void *key) {
    return state_equal(item, key);
}

static bool was_found(struct application *application, const struct state *state) {
    const successor_list *out = application->out;
    struct table *seen = &application->solver.model->successors;
    if (out->count - application->first <= SCANNED_MAX) {
        for (size_t i = application->first; i < out->count; i++)
            if (state_equal(out->items[i].state, state))
                return true;
        return false;
    }
    for (size_t i = application->first + seen->count; i < out->count; i++)
        table_add(seen, state_hash(out->items[i].state), out->items[i].state);
    return table_find(seen, state_hash(state), is_state, state);
}

static struct state *state_of_cells(struct application *application) {
    struct model *model = application->solver.model;
    struct state *before = application->before;
    for (size_t i = 0; i < model->variable_count; i++)
        if (!before || before->values[i] != model->terms.cells[i])
            return state_new(model, model->terms.cells);
    return before ? state_retain(before) : state_new(model, model->terms.cells);
}

static void add_successor(struct application *application) {
    struct state *state = state_of_cells(application);
    if (was_found(application, state))
        state_release(state);
    else
        vector_push(application->out, (struct successor){state, application->solver.path.route});
}

/* An unknown that only tests look at is not missed where its state is a successor anyway. */
static bool adds_nothing(struct application *application) {
    const struct model *model = application->solver.model;
    for (size_t i = 0; i < model->variable_count; i++)
        if (!model->terms.cells[i])
            return false;
    struct state *state = state_of_cells(application);
    bool found = was_found(application, state);
    state_release(state);
    return found;
}

static void arrive(struct solver *solver, const struct unknown *missing) {
    struct application *application = (struct application *)solver;
    const struct step *step = solver->step;
    if ((step->updates.count && updates_misfit(solver)) ||
        (step->after.count && snapshot_misfit(solver, &step->after, solver->model->terms.cells)))
        return;
    if (!missing)
        add_successor(application);
    else if (!adds_nothing(application))
        solver_lacks(solver, missing);
}

static void apply(void *context) {
    struct solver *solver = context;
    const struct step *step = solver->step;
    if (!(step->before.count && snapshot_misfit(solver, &step->before, solver->scope.current)) &&
        !(step->claims.count && claims_misfit(solver)))
        solver_run_step(solver);
}

static bool add_reading(void *context) {
    struct application *application = context;
    add_successor(application);
    return application->out->count - application->first < MAX_READ_STATES;
}

/* An array of which the model's text says nothing is what the variable has been so far. */
static struct datum tagged_like(const struct report *report, const struct state *like) {
    const struct unknown *variable = report->name->variable;
    struct datum datum = *report->datum;
    unsigned kinds = shape_kinds(variable->shape);
    value earlier = like ? like->values[variable->variable] : VALUE_NONE;
    if (datum.kind == DATUM_ARRAY && !(kinds & SHAPE_SET) == !(kinds & SHAPE_FUNCTION) &&
        (value_is_set(earlier) || value_is_function(earlier)))
        datum.kind = value_is_set(earlier) ? DATUM_SET : DATUM_TUPLE;
    return datum;
}

static void read_states(void *context) {
    struct application *application = context;
    struct model *model = application->solver.model;
    size_t count = model->variable_count;
    struct unknown **variables = nursery_alloc(count * sizeof *variables);
    struct datum *datums = nursery_alloc(count * sizeof *datums);
    VECTOR_EACH(report, application->read)
        if (report->name->variable && !datum_is_partial(report->datum)) {
            variables[report->name->variable->variable] = report->name->variable;
            datums[report->name->variable->variable] = tagged_like(report, application->before);
        }
    if (each_reading(model, variables, datums, count, add_reading, application) &&
        application->out->count - application->first < MAX_READ_STATES)
        return;
    const char *vague = "";
    for (size_t i = count; i-- > 0;) {
        bool sure = true;
        cell_fill(model, variables[i]->cell,
                  datum_read(&model->vocabulary, &datums[i], variables[i]->shape, &sure));
        vague = sure ? vague : variables[i]->name;
    }
    add_successor(application);
    if (solver_doubt(&application->solver, STEP_NEEDS_VALUE))
        error_set(application->solver.error,
                  "the value of %s can be read in too many ways: tag it with #set, #tup and #map",
                  vague);
}

static enum step_result run(struct application *application, void (*body)(void *),
                            successor_list *out, struct error *error) {
    struct solver *solver = &application->solver;
    solver->error = error;
    solver->arrive = arrive;
    application->out = out;
    application->first = out->count;
    enum step_result result = solver_try(solver, body);
    if (solver->model->successors.count)
        table_free(&solver->model->successors);
    return result;
}

static enum step_result read_snapshot(struct model *model, const report_list *snapshot,
                                      const struct state *like, successor_list *out,
                                      struct error *error) {
    struct application application = {{.model = model}, (struct state *)like, .read = snapshot};
    return run(&application, read_states, out, error);
}

enum step_result step_apply(struct step *step, struct state *before, successor_list *out,
                            struct error *error) {
    if (step->kind == STEP_SYNC)
        return read_snapshot(step->model, &step->after, before, out, error);
    struct application application;
    solver_begin_step(&application.solver, step, before);
    application.before = before;
    return run(&application, apply, out, error);
}

enum step_result step_apply_blind(struct step *step, const struct state *like, successor_list *out,
                                  struct error *error) {
    size_t lacking;
    if (step->kind == STEP_INIT)
        return step_apply(step, NULL, out, error);
    if (!snapshot_is_whole(step->model, &step->before, &lacking))
        return read_snapshot(step->model, &step->after, like, out, error);
    successor_list starts = {0};
    enum step_result result = read_snapshot(step->model, &step->before, like, &starts, error);
    VECTOR_EACH(start, &starts) {
        struct error later;
        enum step_result own = step_apply(step, start->state, out, result ? &later : error);
        result = result ? result : own;
        state_release(start->state);
    }
    vector_free(&starts);
    return result;
}

static void release_all(successor_list *successors) {
    VECTOR_EACH(each, successors)
        state_release(each->state);
    vector_free(successors);
}

struct state *step_hopeless_start(struct step *step, const struct state *like) {
    size_t lacking;
    if (step->kind != STEP_SECTION || !snapshot_is_whole(step->model, &step->before, &lacking))
        return NULL;
    struct error ignored;
    successor_list ends = {0}, starts = {0};
    if (step_apply_blind(step, like, &ends, &ignored) == STEP_COMPLETE && !ends.count)
        read_snapshot(step->model, &step->before, like, &starts, &ignored);
    struct state *start = starts.count ? state_retain(starts.items[0].state) : NULL;
    release_all(&ends);
    release_all(&starts);
    return start;
}

value model_initial_value(struct model *model, size_t variable) {
    static const struct step_fields nothing;
    if (model->initial_values)
        return model->initial_values[variable];
    model->initial_values =
        arena_zalloc(&model->spec->arena, model->variable_count * sizeof(value));
    struct error error;
    successor_list states = {0};
    struct step *init = step_prepare(model, STEP_INIT, &nothing, false, &error);
    bool complete = step_apply(init, NULL, &states, &error) == STEP_COMPLETE && states.count;
    for (size_t i = 0; complete && i < model->variable_count; i++) {
        const value *first = &states.items[0].state->values[i];
        bool constant = true;
        VECTOR_EACH(other, &states)
            constant &= values_equal(first, &other->state->values[i], 1);
        model->initial_values[i] = constant ? value_keep(*first) : VALUE_NONE;
    }
    release_all(&states);
    step_free(init);
    return model->initial_values[variable];
}
