/* A filter or a function over an infinite set is a value that holds code. It may outlive the frame
 * and the state in which it was made, so it captures the bound names and variables that it reads.
 */
#include "eval/compiler.h"

struct rule {
    struct evaluator *evaluator;
    const struct ir *node;
    struct code **names; /* for the node's free binders; NULL if one is an operator */
    struct routine routine;
    uint32_t *variables;
    size_t variable_count;
};

struct rule *compile_rule(struct code_place place, const struct ir *node) {
    struct rule *rule = arena_zalloc(&place.evaluator->arena, sizeof *rule);
    rule->evaluator = place.evaluator;
    rule->node = node;
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        if (node->summary.free[i]->arity)
            return rule;
    rule->names = code_list(place, node->summary.free_count);
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        rule->names[i] = compile_use(place, node, find_binding(place, node->summary.free[i]));
    return rule;
}

static bool note_variable(void *context, const struct ir *node) {
    struct rule *rule = context;
    if (node->kind != IR_VARIABLE)
        return ir_level(node) != LEVEL_CONSTANT;
    for (size_t i = 0; i < rule->variable_count; i++)
        if (rule->variables[i] == node->variable)
            return false;
    rule->variables[rule->variable_count++] = node->variable;
    return false;
}

/* The routine takes the free binders, and then the argument. */
static void compile_late(struct rule *rule) {
    struct evaluator *evaluator = rule->evaluator;
    const struct ir *node = rule->node;
    struct value_limits limits = limits_lift();
    rule->variables = arena_alloc(&evaluator->arena, evaluator->variable_count * sizeof(uint32_t));
    ir_walk(node, note_variable, rule);
    struct code_place place = place_in_new_unit((struct code_place){.evaluator = evaluator}, false);
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        bind_value(&place, node->summary.free[i]);
    bind_key(&place, node, BINDING_INSIDE);
    rule->routine.arity = bind_value(&place, node->binder) + 1;
    rule->routine.body = compile(place, node->operands[1]);
    rule->routine.slot_count = place.unit->slot_count;
    value_set_limits(limits);
}

static value apply_rule(void *context, value captured, value argument) {
    const struct rule *rule = context;
    size_t name_count = rule->routine.arity - 1;
    size_t state_size = rule->evaluator->variable_count;
    value *arguments = nursery_values(name_count + 1 + state_size);
    value *state = memset(arguments + name_count + 1, 0, state_size * sizeof(value));
    for (size_t i = 0; i < name_count; i++)
        arguments[i] = sequence_at(captured, i);
    arguments[name_count] = argument;
    for (size_t i = 0; i < rule->variable_count; i++)
        state[rule->variables[i]] = sequence_at(captured, name_count + i);
    return run_apart(rule->evaluator, &rule->routine, arguments, state);
}

bool rule_can_capture(const struct rule *rule) {
    return rule->names && ir_level(rule->node->operands[1]) <= LEVEL_STATE;
}

struct value_rule rule_capture(struct rule *rule, struct frame *frame,
                               struct evaluator *evaluator) {
    const struct code *at = evaluator->context.at;
    if (!rule_can_capture(rule))
        value_fail(FAILURE_INFINITE, "a set or function over an infinite set cannot be a value if "
                                     "it uses a prime or an operator parameter");
    if (!rule->routine.body)
        compile_late(rule);
    size_t name_count = rule->routine.arity - 1;
    value *captured = nursery_values(name_count + rule->variable_count);
    for (size_t i = 0; i < name_count; i++)
        captured[i] = run(rule->names[i], frame, evaluator);
    blame(evaluator, at);
    for (size_t i = 0; i < rule->variable_count; i++) {
        captured[name_count + i] = evaluator->context.now[rule->variables[i]];
        if (!captured[name_count + i])
            fail_unset(evaluator, at, rule->variables[i], false);
    }
    return (struct value_rule){apply_rule, rule,
                               sequence_of(captured, name_count + rule->variable_count)};
}
