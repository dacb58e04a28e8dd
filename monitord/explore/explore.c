/* Sets a search up, runs it between the assumptions and the postconditions, and takes it down. */
#include "explore/explorer.h"

struct generators {
    struct symmetry *symmetry;
    value set;
};

static void take_symmetry(void *context) {
    const struct generators *generators = context;
    symmetry_init(generators->symmetry, generators->set);
}

static bool prepare(struct explorer *explorer) {
    const struct spec *spec = explorer->spec;
    struct evaluator *evaluator = explorer->evaluator;
    explorer->init = eval_compile(evaluator, PROGRAM_INITIAL, spec->init, NULL, 0);
    explorer->next = eval_compile(evaluator, PROGRAM_ACTION, spec->next, NULL, 0);
    if (spec->view)
        explorer->view = eval_compile(evaluator, PROGRAM_EXPRESSION, spec->view, NULL, 0);
    checks_compile(explorer);
    if (!spec->symmetry)
        return true;
    struct program *program = eval_compile(evaluator, PROGRAM_EXPRESSION, spec->symmetry, NULL, 0);
    struct generators generators = {&explorer->symmetry, VALUE_NONE};
    return evaluated(explorer, eval_run(program, NULL, NULL, NULL, &generators.set)) &&
           attempt(explorer, take_symmetry, &generators);
}

static void run(struct explorer *explorer) {
    const struct spec *spec = explorer->spec;
    struct explore_result *result = explorer->result;
    bool passed = require_constant_formulas(explorer, &spec->assumptions, EXPLORE_ASSUMPTION) &&
                  (!spec->init || (prepare(explorer) && search_states(explorer))) &&
                  require_constant_formulas(explorer, &spec->postconditions, EXPLORE_POSTCONDITION);
    if (passed && result->counts.queued) {
        result->outcome = EXPLORE_EXITED;
        error_set(&result->message, "the model ended the search by TLCSet(\"exit\", TRUE)");
    }
    if (!passed && result->outcome != EXPLORE_CUT_SHORT) {
        value_set_limits((struct value_limits){0});
        counterexample_build(explorer);
    }
}

static enum host_read relay_read(void *context, const char *path, struct text *bytes,
                                 struct error *error) {
    const struct host *host = ((struct explorer *)context)->host;
    return host->read_file(host->context, path, bytes, error);
}

static void relay_print(void *context, const char *line) {
    const struct explorer *explorer = context;
    if (explorer->host->print && !explorer->is_replaying)
        explorer->host->print(explorer->host->context, line);
}

static void explorer_free(struct explorer *explorer) {
    state_queue_free(&explorer->queue);
    fingerprints_free(&explorer->seen);
    fingerprints_free(&explorer->seen_with_boxes);
    vector_free(&explorer->origins);
    symmetry_free(&explorer->symmetry);
    checks_free(explorer);
    evaluator_free(explorer->evaluator);
}

void explore(struct spec *spec, const struct host *host, const struct explore_options *options,
             struct explore_result *result) {
    *result = (struct explore_result){0};
    size_t width = spec->variables.count;
    value *states = must_zalloc((3 * width + 1) * sizeof *states);
    struct explorer explorer = {.spec = spec,
                                .options = options,
                                .result = result,
                                .host = host,
                                .width = width,
                                .queue = {.width = width},
                                .number = NO_PARENT,
                                .current = states,
                                .offender = states + width,
                                .blank = states + 2 * width};
    struct host relay = {&explorer, relay_read, host->environment, relay_print, NULL};
    struct eval_checker checker = explorer_as_checker(&explorer);
    struct nursery_mark mark = nursery_mark();
    struct value_limits outer = value_set_limits((struct value_limits){
        .bytes = options->memory, .interrupted = host->interrupted, .context = host->context});
    explorer.evaluator = evaluator_new(spec, &relay);
    eval_set_checker(explorer.evaluator, &checker);
    run(&explorer);
    value_set_limits(outer);
    nursery_rewind(mark);
    state_clear(states, 2 * width);
    free(states);
    explorer_free(&explorer);
}

void explore_result_free(struct explore_result *result) {
    vector_free(&result->steps);
    vector_free(&result->unchecked);
    arena_free(&result->arena);
}
