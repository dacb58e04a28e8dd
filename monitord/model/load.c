/* Loads a model, and answers the plain questions about it. */
#include "model/bundle.h"
#include "model/prepared.h"
#include "model/safety.h"
#include "stdlib/stdlib.h"

struct value_limits model_begin_evaluation(const struct model *model) {
    struct value_limits limits = {.bytes = model->byte_limit,
                                  .interrupted = model->host->interrupted,
                                  .context = model->host->context};
    if (model->tick_limit &&
        __builtin_add_overflow(value_ticks(), model->tick_limit, &limits.ticks))
        limits.ticks = 0;
    return value_set_limits(limits);
}

bool model_try(struct model *model, void (*body)(void *context), void *context) {
    struct nursery_mark mark = nursery_mark();
    size_t trail = model->trail.count, waiting = model->waiting.count;
    struct value_limits outer = model_begin_evaluation(model);
    bool finished = value_try(body, NULL, context);
    value_set_limits(outer);
    cells_empty_since(model, trail);
    model->waiting.count = waiting;
    while (model->enumerated.count)
        value_release(model->enumerated.items[--model->enumerated.count]);
    nursery_rewind(mark);
    return finished;
}

static void learn_clause(struct inference *inference, const struct clause *clause) {
    if (clause->kind >= CLAUSE_TEST || clause->kind == CLAUSE_IF)
        infer_shape(inference, clause->formula);
    if (clause->kind == CLAUSE_DRAW && clause->unknown->binder)
        clause->unknown->shape = infer_binder(inference, clause->unknown->binder);
    for (size_t i = 0; clause->kind < CLAUSE_TEST && i < clause->count; i++)
        learn_clause(inference, clause->children[i]);
}

static void learn_guard_parameters(struct inference *inference, const struct action *action) {
    for (size_t i = 0; action->guards && i < action->info.arity; i++) {
        struct unknown *parameter = action->guard_parameters[i];
        struct shape *shape = infer_binder(inference, parameter->binder);
        VECTOR_EACH(site, &action->sites)
            shape_unify(shape, infer_shape(inference, (*site)->formula->operands[i]));
        parameter->shape = shape;
    }
}

static void learn_shapes(void *context) {
    struct model *model = context;
    struct inference *inference = &model->inference;
    inference->vocabulary = &model->vocabulary;
    inference_begin(inference, model->spec);
    for (size_t i = 0; i < model->variable_count; i++)
        model->terms.variables[i].shape = inference->variables[i];
    learn_clause(inference, model->init->root);
    learn_clause(inference, model->next->root);
    VECTOR_EACH(invariant, &model->spec->invariants)
        infer_shape(inference, invariant->formula);
    VECTOR_EACH(action, &model->actions)
        learn_guard_parameters(inference, *action);
}

struct assumption_check {
    struct model *model;
    const struct spec_formula *false_one;
};

static void test_assumptions(void *context) {
    struct assumption_check *check = context;
    VECTOR_EACH(assumption, &check->model->spec->assumptions)
        if (!check->false_one && !assumption->formula->summary.unsupported &&
            term_try(&check->model->terms, assumption->formula, (struct scope){0}) == VALUE_FALSE)
            check->false_one = assumption;
}

/* Only a false one is refused: many cannot be evaluated, or speak of the model checker. */
static bool check_assumptions(struct model *model, struct error *error) {
    enum { ASSUMPTION_TICKS = 10000000 };
    struct assumption_check check = {model, NULL};
    model->tick_limit = ASSUMPTION_TICKS;
    model_try(model, test_assumptions, &check);
    model->tick_limit = 0;
    return !check.false_one || span_fail(error, check.false_one->formula->span,
                                         "this assumption is false with the configured constants");
}

static void add_environment_step(struct model *model, const struct action *action,
                                 struct error *error) {
    struct step_fields fields = {.action = datum_literal(action->info.name)};
    struct step *step = step_prepare(
        model, STEP_SECTION, arena_copy(&model->spec->arena, &fields, sizeof fields), true, error);
    step->guards_settled = step->is_inferred = true;
    vector_push(&model->environment, step);
}

static bool build(struct model *model, const struct model_files *files, struct error *error) {
    struct spec *spec = model->spec;
    if (!spec->init || !spec->next)
        return error_fail(error,
                          "%s: the configuration names no behaviour to monitor: give a "
                          "SPECIFICATION, or an INIT and a NEXT",
                          spec->path);
    for (size_t i = 0; i < model->variable_count; i++)
        model_name_entry(model, spec->variables.items[i].name)->variable =
            &model->terms.variables[i];
    vector_push(&model->routes, arena_zalloc(&spec->arena, sizeof(struct route)));
    const struct clause *next = clause_build(model, spec->next, CLAUSES_OF_NEXT);
    if (!model_bind_monitor(model, files, error) || !check_assumptions(model, error))
        return false;
    model->init = plan_new(model, clause_build(model, spec->init, CLAUSES_OF_INIT), NULL);
    model->next = plan_new(model, next, NULL);
    if (!model_try(model, learn_shapes, model) || !safety_build(model))
        return error_fail(error, "%s: %s", spec->path, value_failure()->error.message);
    VECTOR_EACH(action, &model->actions)
        if ((*action)->is_inferred)
            add_environment_step(model, *action, error);
    return true;
}

struct model *model_load(const struct model_files *files, const struct host *host,
                         struct error *error) {
    struct spec_files spec_files = {files->spec, files->config, files->include_folders,
                                    files->include_count};
    struct spec *spec = spec_load(&spec_files, &standard_library, host, error);
    if (!spec)
        return NULL;
    struct model *model = must_zalloc(sizeof *model);
    model->host = host;
    model->spec = spec;
    model->evaluator = evaluator_new(spec, host);
    model->fingerprint = spec->fingerprint;
    model->paths = bundle_paths(files, &spec->arena);
    model->variable_count = spec->variables.count;
    terms_begin(&model->terms, spec, model->evaluator);
    if (build(model, files, error))
        return model;
    model_free(model);
    return NULL;
}

static void free_lists(struct model *model) {
    VECTOR_EACH(action, &model->actions)
        vector_free(&(*action)->sites);
    VECTOR_EACH(plan, &model->plans)
        vector_free(&(*plan)->pinned);
    vector_free(&model->actions);
    vector_free(&model->plans);
    vector_free(&model->environment);
    vector_free(&model->routes);
    vector_free(&model->trail);
    vector_free(&model->waiting);
    vector_free(&model->enumerated);
    table_free(&model->names);
    table_free(&model->turns);
}

void model_free(struct model *model) {
    if (!model)
        return;
    VECTOR_EACH(step, &model->environment)
        step_free(*step);
    for (size_t i = 0; model->initial_values && i < model->variable_count; i++)
        value_release(model->initial_values[i]);
    steps_free_spares(model);
    states_free_spares(model);
    free_lists(model);
    safety_free(model->safety);
    inference_free(&model->inference);
    vocabulary_free(&model->vocabulary);
    terms_free(&model->terms);
    evaluator_free(model->evaluator);
    spec_free(model->spec);
    free(model);
}

uint64_t model_fingerprint(const struct model *model) {
    return model->fingerprint;
}

const char *model_name(const struct model *model) {
    return model->spec->name;
}

struct spec *model_spec(const struct model *model) {
    return model->spec;
}

struct evaluator *model_evaluator(const struct model *model) {
    return model->evaluator;
}

const struct host *model_host(const struct model *model) {
    return model->host;
}

const struct mon *model_monitor(const struct model *model) {
    return model->monitor;
}

size_t model_action_count(const struct model *model) {
    return model->actions.count;
}

const struct action_info *model_action(const struct model *model, size_t action) {
    return &model->actions.items[action]->info;
}

size_t model_route_actions(const struct model *model, uint32_t route, const uint32_t **actions) {
    *actions = model->routes.items[route]->actions;
    return model->routes.items[route]->count;
}

size_t model_environment_count(const struct model *model) {
    return model->environment.count;
}

struct step *model_environment_step(struct model *model, size_t index) {
    return model->environment.items[index];
}

nanos model_release_within(const struct model *model) {
    return model->monitor->release_within ? model->monitor->release_within : TIME_NEVER;
}

uint64_t model_ticks(const struct model *model) {
    (void)model; /* the count is the thread's */
    return value_ticks();
}

void model_limit_evaluation(struct model *model, uint64_t ticks, size_t bytes) {
    model->tick_limit = ticks;
    model->byte_limit = bytes;
}

bool model_is_interrupted(const struct model *model) {
    return model->host->interrupted && model->host->interrupted(model->host->context);
}
