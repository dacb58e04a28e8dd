/* The .cfg's formulas, and what the search says when one is false or has no value. */
#include "explore/explorer.h"

struct reading {
    bool *reads;
    bool only_state;
};

static bool note_read(void *context, const struct ir *node) {
    struct reading *reading = context;
    if (node->kind == IR_VARIABLE)
        reading->reads[node->variable] = true;
    if (node->kind == IR_NATIVE && (node->native->impure || node->native->level != LEVEL_CONSTANT))
        reading->only_state = false;
    return true;
}

struct check check_compile(struct explorer *explorer, struct spec_formula formula,
                           enum explore_outcome violation) {
    struct reading reading = {arena_zalloc(&explorer->result->arena, explorer->width + 1), true};
    ir_walk(formula.formula, note_read, &reading);
    const struct ir *test = formula.formula;
    if (ir_level(test) == LEVEL_ACTION)
        test = with_frames_first(explorer->spec, test);
    return (struct check){.name = formula.name,
                          .formula = formula.formula,
                          .program =
                              eval_compile(explorer->evaluator, PROGRAM_EXPRESSION, test, NULL, 0),
                          .violation = violation,
                          .reads = reading.only_state ? reading.reads : NULL};
}

static void add_checks(struct explorer *explorer, checks *list, const spec_formulas *formulas,
                       enum explore_outcome violation) {
    VECTOR_EACH(formula, formulas)
        vector_push(list, check_compile(explorer, *formula, violation));
}

void checks_compile(struct explorer *explorer) {
    const struct spec *spec = explorer->spec;
    add_checks(explorer, &explorer->constraints, &spec->constraints, EXPLORE_COMPLETE);
    add_checks(explorer, &explorer->action_constraints, &spec->action_constraints,
               EXPLORE_COMPLETE);
    add_checks(explorer, &explorer->initial_checks, &spec->initial_properties, EXPLORE_PROPERTY);
    add_checks(explorer, &explorer->state_checks, &spec->invariants, EXPLORE_INVARIANT);
    add_checks(explorer, &explorer->state_checks, &spec->state_properties, EXPLORE_PROPERTY);
    add_checks(explorer, &explorer->step_checks, &spec->action_properties, EXPLORE_PROPERTY);
    nested_compile(explorer);
}

void checks_free(struct explorer *explorer) {
    vector_free(&explorer->constraints);
    vector_free(&explorer->action_constraints);
    vector_free(&explorer->initial_checks);
    vector_free(&explorer->state_checks);
    vector_free(&explorer->step_checks);
    vector_free(&explorer->nested);
}

static bool is_false_assertion(const struct ir *node) {
    return node && node->kind == IR_NATIVE && !strcmp(node->native->name, "Assert") &&
           value_failure()->kind == FAILURE_MODEL;
}

bool evaluated(struct explorer *explorer, enum eval_result result) {
    if (result == EVAL_OK)
        return true;
    bool is_assertion = is_false_assertion(eval_failed_node(explorer->evaluator));
    explorer->result->outcome = result == EVAL_CUT_SHORT ? EXPLORE_CUT_SHORT
                                : is_assertion           ? EXPLORE_ASSERTION
                                                         : EXPLORE_FAILED;
    eval_describe_failure(explorer->evaluator, &explorer->result->message);
    return false;
}

bool attempt(struct explorer *explorer, void (*body)(void *context), void *context) {
    if (value_try(body, NULL, context))
        return true;
    const struct failure *failure = value_failure();
    explorer->result->outcome = failure_is_limit(failure) ? EXPLORE_CUT_SHORT : EXPLORE_FAILED;
    error_set(&explorer->result->message, "%s: %s", explorer->spec->path, failure->error.message);
    return false;
}

bool check_test(struct explorer *explorer, const struct check *check, const value *current,
                const value *next, bool *holds) {
    struct nursery_mark mark = nursery_mark();
    bool go_on = evaluated(explorer, eval_test(check->program, NULL, current, next, holds));
    nursery_rewind(mark);
    return go_on;
}

/* Where a formula is written: the .cfg only names it. */
static struct span place_of(const struct ir *formula) {
    return formula->kind == IR_CALL ? formula->definition->span : formula->span;
}

bool check_require(struct explorer *explorer, const struct check *check, const value *current,
                   const value *next) {
    static const char *const nouns[] = {[EXPLORE_ASSUMPTION] = "assumption",
                                        [EXPLORE_INVARIANT] = "invariant",
                                        [EXPLORE_PROPERTY] = "property",
                                        [EXPLORE_POSTCONDITION] = "postcondition"};
    bool holds;
    if (!check_test(explorer, check, current, next, &holds))
        return false;
    if (holds)
        return true;
    explorer->result->outcome = check->violation;
    explorer->result->name = check->name;
    return span_fail(&explorer->result->message, place_of(check->formula), "the %s %s%sis violated",
                     nouns[check->violation], check->name ? check->name : "",
                     check->name ? " " : "");
}

bool require_constant_formulas(struct explorer *explorer, const spec_formulas *formulas,
                               enum explore_outcome violation) {
    VECTOR_EACH(formula, formulas) {
        struct check check = check_compile(explorer, *formula, violation);
        if (!check_require(explorer, &check, NULL, NULL))
            return false;
    }
    return true;
}

static bool test_all(struct explorer *explorer, const checks *list, const value *current,
                     const value *next, bool *hold) {
    for (size_t i = 0; i < list->count && *hold; i++)
        if (!check_test(explorer, &list->items[i], current, next, hold))
            return false;
    return true;
}

static bool require_all(struct explorer *explorer, const checks *list, const value *current,
                        const value *next) {
    VECTOR_EACH(check, list)
        if (!check_require(explorer, check, current, next))
            return false;
    return true;
}

bool test_constraints(struct explorer *explorer, const value *state, bool *hold) {
    *hold = true;
    explorer->judging_successor = true;
    bool go_on = test_all(explorer, &explorer->constraints, state, NULL, hold);
    explorer->judging_successor = false;
    return go_on && (!explorer->level || test_all(explorer, &explorer->action_constraints,
                                                  explorer->current, state, hold));
}

/* The current state has passed every check, so one whose variables are the same passes again. */
static bool is_settled(const struct explorer *explorer, const struct check *check,
                       const value *state) {
    if (!explorer->level || !check->reads)
        return false;
    for (size_t i = 0; i < explorer->width; i++)
        if (check->reads[i] && state[i] != explorer->current[i])
            return false;
    return true;
}

bool require_of_state(struct explorer *explorer, const value *state) {
    bool go_on = true;
    explorer->judging_successor = true;
    VECTOR_EACH(check, &explorer->state_checks)
        if (go_on && !is_settled(explorer, check, state))
            go_on = check_require(explorer, check, state, NULL);
    if (go_on && !explorer->level)
        go_on = require_all(explorer, &explorer->initial_checks, state, NULL);
    explorer->judging_successor = false;
    return go_on;
}

bool require_of_step(struct explorer *explorer, const value *next) {
    return require_all(explorer, &explorer->step_checks, explorer->current, next) &&
           nested_require(explorer, next);
}
