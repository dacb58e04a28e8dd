/* Sends each kind of node to the file that compiles it. */
#include "eval/compiler.h"

struct code *code_new(struct code_place place, const struct ir *node, code_run *runner) {
    struct code code = {.run = runner, .plain_slot = -1, .node = node, .site = place.site};
    place.unit->code_count++;
    return arena_copy(&place.evaluator->arena, &code, sizeof code);
}

struct code **code_list(struct code_place place, size_t count) {
    return arena_alloc(&place.evaluator->arena, count * sizeof(struct code *));
}

struct code_place place_in_new_unit(struct code_place place, bool is_nested) {
    struct unit *unit = arena_zalloc(&place.evaluator->arena, sizeof *unit);
    if (is_nested) {
        unit->outer = place.unit;
        unit->depth = place.unit->depth + 1;
    } else {
        place.scope = NULL;
    }
    place.unit = unit;
    return place_repeated(place);
}

struct code_place place_repeated(struct code_place place) {
    place.region = ++place.evaluator->regions;
    return place;
}

uint32_t take_slots(struct code_place place, size_t bytes) {
    uint32_t first = place.unit->slot_count;
    place.unit->slot_count += (bytes + sizeof(value) - 1) / sizeof(value);
    return first;
}

value evaluator_keep(struct evaluator *evaluator, value v) {
    v = value_keep(v);
    if (value_is_object(v))
        vector_push(&evaluator->kept, v);
    return v;
}

struct code *compile_operator(struct code_place place, const struct ir *node, code_run *runner) {
    struct code *code = code_new(place, node, runner);
    struct code **operands[] = {&code->a, &code->b, &code->c};
    for (uint32_t i = 0; i < node->count && i < COUNT_OF(operands); i++)
        *operands[i] = compile(place, node->operands[i]);
    return code;
}

struct code *compile_listed(struct code_place place, const struct ir *node, code_run *runner) {
    struct code *code = code_new(place, node, runner);
    code->count = node->count;
    code->list = code_list(place, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        code->list[i] = compile(place, node->operands[i]);
    return code;
}

RUNNER(run_failure) {
    blame(evaluator, code);
    value_fail(FAILURE_MODEL, "%s", (const char *)code->detail);
}

struct code *compile_failure(struct code_place place, const struct ir *node, const char *message) {
    struct code *code = code_new(place, node, run_failure);
    code->detail = (void *)message;
    return code;
}

struct code *compile_unfolded(struct code_place place, const struct ir *node) {
    enum ir_kind kind = node->kind;
    switch (kind) {
    case IR_LITERAL:
        return compile_literal(place, node, node->literal);
    case IR_VARIABLE:
        return compile_variable(place, node);
    case IR_BOUND:
        return compile_use(place, node, find_binding(place, node->binder));
    case IR_CALL:
    case IR_CALL_PARAMETER:
        return compile_call(place, node);
    case IR_NATIVE:
        return compile_native(place, node);
    case IR_OPERATOR:
        return compile_failure(place, node, "an operator has no value without its arguments");
    case IR_LET:
        return compile_let(place, node);
    case IR_UNSUPPORTED:
        return compile_failure(place, node, node->reason);
    case IR_EXCEPT:
    case IR_RECORD_SET:
        return compile_function(place, node);
    default:
        break;
    }
    if (kind <= IR_FUNCTION)
        return compile_loop(place, node);
    if (kind <= IR_NOT_EQUAL)
        return compile_logic(place, node);
    if (kind <= IR_STRING_SET)
        return compile_set(place, node);
    if (kind <= IR_DOMAIN)
        return compile_function(place, node);
    if (kind <= IR_RANGE)
        return compile_arithmetic(place, node);
    if (kind <= IR_ANGLE_ACTION)
        return compile_primed(place, node);
    return compile_failure(place, node, "a temporal formula has no value in a state or a step");
}

struct reentry {
    struct code_place place;
    bool is_found;
};

static bool find_reentry(void *context, const struct ir *node) {
    struct reentry *reentry = context;
    if (node->kind == IR_CALL && node->definition->is_function)
        reentry->is_found |= find_binding(reentry->place, node->definition->body) != NULL;
    return !reentry->is_found && node->summary.weight == IR_HEAVY;
}

/* Whether the node uses a recursive function whose body it is in. Folding would wait for itself. */
static bool reenters(struct code_place place, const struct ir *node) {
    struct reentry reentry = {place, false};
    const struct binding *binding = place.scope;
    while (binding && binding->kind != BINDING_INSIDE)
        binding = binding->outer;
    if (binding)
        ir_walk(node, find_reentry, &reentry);
    return reentry.is_found;
}

struct code *compile(struct code_place place, const struct ir *node) {
    if (node->kind != IR_LITERAL && is_foldable(node) && !reenters(place, node))
        return compile_constant(place, node);
    return compile_unfolded(place, node);
}

struct code *compile_gathered(struct code_place place, const struct ir *node, code_run *runner) {
    struct code *code = compile_listed(place, node, runner);
    code->slot = take_slots(place, node->count * sizeof(value));
    return code;
}

value evaluator_share(struct evaluator *evaluator, value v) {
    value shared = memo_find(&evaluator->shared, v);
    return shared ? shared : memo_put(&evaluator->shared, v, v);
}
