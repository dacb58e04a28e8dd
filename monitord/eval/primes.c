/* Variables, and actions as formulas on a given pair of states. */
#include "eval/compiler.h"

RUNNER(run_variable) {
    value held = evaluator->context.now[code->slot];
    if (!held)
        fail_unset(evaluator, code, code->slot, false);
    return held;
}

struct code *compile_variable(struct code_place place, const struct ir *node) {
    struct code *code = code_new(place, node, run_variable);
    code->slot = node->variable;
    return code;
}

RUNNER(run_primed_variable) {
    value held = evaluator->context.next[code->slot];
    evaluator->context.primed_reads++;
    if (!held)
        fail_unset(evaluator, code, code->slot, true);
    return held;
}

RUNNER(run_prime) {
    struct context *context = &evaluator->context;
    const value *now = context->now;
    value *next = context->next;
    uint64_t view = context->view;
    context->now = next;
    context->next = evaluator->beyond;
    context->view = context->epoch + 1;
    value result = run(code->a, frame, evaluator);
    context->now = now;
    context->next = next;
    context->view = view;
    context->primed_reads++;
    return result;
}

static struct code *compile_prime(struct code_place place, const struct ir *node,
                                  const struct ir *operand) {
    struct term term = term_resolve((struct term){operand, place});
    if (term.node->kind == IR_VARIABLE) {
        struct code *code = code_new(place, term.node, run_primed_variable);
        code->slot = term.node->variable;
        return code;
    }
    if (term_level((struct term){operand, place}) == LEVEL_CONSTANT)
        return compile(place, operand);
    struct code *code = code_new(place, node, run_prime);
    code->a = compile(place, operand);
    return code;
}

typedef VECTOR(uint32_t) variable_list;

static bool list_variables(struct term term, variable_list *variables) {
    term = term_resolve(term);
    if (term.node->kind == IR_VARIABLE) {
        vector_push(variables, term.node->variable);
        return true;
    }
    if (term.node->kind != IR_TUPLE)
        return is_foldable(term.node);
    for (uint32_t i = 0; i < term.node->count; i++)
        if (!list_variables((struct term){term.node->operands[i], term.place}, variables))
            return false;
    return true;
}

struct code *compile_over_variables(struct code_place place, const struct ir *node,
                                    const struct ir *subscript, code_run *runner) {
    variable_list variables = {0};
    struct code *code = NULL;
    if (list_variables((struct term){subscript, place}, &variables)) {
        code = code_new(place, node, runner);
        code->count = variables.count;
        if (code->count)
            code->detail = arena_copy(&place.evaluator->arena, variables.items,
                                      variables.count * sizeof *variables.items);
    }
    vector_free(&variables);
    return code;
}

RUNNER(run_variables_unchanged) {
    const uint32_t *variables = code->detail;
    struct context *context = &evaluator->context;
    context->primed_reads++;
    blame(evaluator, code);
    for (uint32_t i = 0; i < code->count; i++) {
        value before = context->now[variables[i]], after = context->next[variables[i]];
        if (!before || !after)
            fail_unset(evaluator, code, variables[i], before);
        if (!value_equal(before, after))
            return VALUE_FALSE;
    }
    return VALUE_TRUE;
}

RUNNER(run_unchanged) {
    value before = run(code->a, frame, evaluator);
    value after = run(code->b, frame, evaluator);
    blame(evaluator, code);
    return value_bool(value_equal(before, after));
}

struct code *compile_unchanged(struct code_place place, const struct ir *node,
                               const struct ir *subscript) {
    struct code *code = compile_over_variables(place, node, subscript, run_variables_unchanged);
    if (code)
        return code;
    code = code_new(place, node, run_unchanged);
    code->a = compile(place, subscript);
    code->b = compile_prime(place, node, subscript);
    return code;
}

/* A stutter satisfies [A]_v even where A is undefined, and is cheap to see. */
RUNNER(run_box) {
    return value_bool(test(code->b, frame, evaluator) || test(code->a, frame, evaluator));
}

RUNNER(run_angle) {
    return value_bool(test(code->a, frame, evaluator) && !test(code->b, frame, evaluator));
}

struct code *compile_primed(struct code_place place, const struct ir *node) {
    if (node->kind == IR_PRIME)
        return compile_prime(place, node, node->operands[0]);
    if (node->kind == IR_UNCHANGED)
        return compile_unchanged(place, node, node->operands[0]);
    if (node->kind == IR_ENABLED || node->kind == IR_COMPOSE)
        return compile_enabled(place, node);
    struct code *code = code_new(place, node, node->kind == IR_BOX_ACTION ? run_box : run_angle);
    code->a = compile(place, node->operands[0]);
    code->b = compile_unchanged(place, node, node->operands[1]);
    return code;
}
