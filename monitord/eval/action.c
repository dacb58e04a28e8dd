/* The structure of an action, or of an initial predicate. Each part is compiled with the code that
 * follows it, so a conjunction is compiled from right to left. */
#include "eval/compiler.h"

RUNNER(run_visit) {
    const struct context *context = &evaluator->context;
    evaluator->visited_action = code->site ? code->site->call : NULL;
    return context->visiting->visit(context->visiting->context, context->next) ? GO_ON : STOP;
}

RUNNER(run_branches) {
    for (uint32_t i = 0; i < code->count; i++) {
        struct code *branch = code->list[i];
        if (run(branch, frame, evaluator) == STOP)
            return STOP;
    }
    return GO_ON;
}

RUNNER(run_witnesses) {
    value set = fetch(code->a, frame, evaluator);
    if (code->c && is_refuted(code->c, frame, evaluator, set))
        return GO_ON;
    return enumerate(code, frame, evaluator, set, frame->slots + code->slot);
}

static bool can_give(struct term term) {
    return term_level(term) >= (term.place.is_initial ? LEVEL_STATE : LEVEL_ACTION);
}

static bool can_branch(struct term term) {
    enum ir_kind kind = term.node->kind;
    return kind != IR_EQUAL && kind != IR_UNCHANGED && can_give(term);
}

static struct code *compile_conjunction(struct code_place place, const struct ir *node,
                                        struct code *next) {
    uint32_t first_branching = 0;
    while (first_branching < node->count &&
           !can_branch((struct term){node->operands[first_branching], place}))
        first_branching++;
    for (uint32_t i = node->count; i--;)
        next = compile_action(i > first_branching ? place_repeated(place) : place,
                              node->operands[i], next);
    return next;
}

static struct code *branches_new(struct code_place place, const struct ir *node, uint32_t count) {
    struct code *code = code_new(place, node, run_branches);
    code->count = count;
    code->list = code_list(place, count);
    return code;
}

static struct code *compile_disjunction(struct code_place place, const struct ir *node,
                                        struct code *next) {
    struct code *code = branches_new(place, node, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        code->list[i] = compile_action(place, node->operands[i], next);
    return code;
}

static struct code *compile_witnesses(struct code_place place, const struct ir *node,
                                      struct code *next) {
    struct code *code = code_new(place, node, run_witnesses);
    code->a = compile_domain(place, node->operands[0]);
    code->c = compile_leading_guards(place, node, place.is_initial ? LEVEL_CONSTANT : LEVEL_STATE);
    place = place_repeated(place);
    code->slot = bind_value(&place, node->binder);
    code->next = compile_action(place, node->operands[1], next);
    return code;
}

/* For IF and =>. */
static struct code *compile_condition(struct code_place place, const struct ir *node,
                                      struct code *next) {
    struct code *code = code_new(place, node, choice_runner(IR_IF));
    code->a = compile(place, node->operands[0]);
    code->b = compile_action(place, node->operands[1], next);
    code->c = node->kind == IR_IF ? compile_action(place, node->operands[2], next) : next;
    return code;
}

static struct code *compile_cases(struct code_place place, const struct ir *node,
                                  struct code *next) {
    struct code *code = branches_new(place, node, node->count);
    code->run = choice_runner(IR_CASE);
    for (uint32_t i = 0; i < node->count; i++) {
        bool is_guard = i % 2 == 0 && i + 1 < node->count;
        code->list[i] = is_guard ? compile(place, node->operands[i])
                                 : compile_action(place, node->operands[i], next);
    }
    return code;
}

static struct code *compile_box(struct code_place place, const struct ir *node, struct code *next) {
    struct code *code = branches_new(place, node, 2);
    code->list[0] = compile_action(place, node->operands[0], next);
    code->list[1] = compile_keeping(place, node, node->operands[1], next);
    return code;
}

static struct code *compile_test(struct code_place place, const struct ir *node,
                                 struct code *next) {
    return compile_guard(place, compile(place, node), next);
}

struct code *compile_action_call(struct code_place place, const struct ir *node,
                                 struct code *next) {
    struct binding *until;
    struct term body = enter_call(place, node, find_callee(place, node), &until);
    return seal(body.place, until, compile_action(body.place, body.node, next));
}

/* The parts through which the name of the step is still to be found. */
static struct code *compile_route(struct code_place place, const struct ir *node,
                                  struct code *next) {
    const struct binding *binding = place.scope;
    switch (node->kind) {
    case IR_OR:
        return compile_disjunction(place, node, next);
    case IR_EXISTS:
        return compile_witnesses(place, node, next);
    case IR_LET:
        bind_definition(&place, node->definition);
        return seal(place, binding, compile_action(place, node->operands[0], next));
    case IR_BOUND:
        binding = find_binding(place, node->binder);
        if (!binding || binding->kind != BINDING_TEXT)
            return NULL;
        return compile_action(binding_term(place, binding).place, binding->node, next);
    case IR_CALL:
    case IR_CALL_PARAMETER: {
        const struct ir *callee = find_callee(place, node).node;
        if (callee->kind != IR_CALL && callee->kind != IR_OPERATOR)
            return NULL;
        if (callee->definition->is_recursive || place.unit->code_count > MAX_UNIT_SIZE)
            return compile_deferred(place, node, next ? next : code_new(place, node, run_visit));
        return compile_action_call(place, node, next);
    }
    default:
        return NULL;
    }
}

static struct code *compile_step(struct code_place place, const struct ir *node,
                                 struct code *next) {
    switch (node->kind) {
    case IR_AND:
        return compile_conjunction(place, node, next);
    case IR_FORALL:
        return compile_conjunction_over(place, node, next);
    case IR_IF:
    case IR_IMPLIES:
        return compile_condition(place, node, next);
    case IR_CASE:
        return compile_cases(place, node, next);
    case IR_EQUAL:
    case IR_IN:
    case IR_SUBSETEQ:
        return compile_assignment(place, node, next);
    case IR_UNCHANGED:
        return compile_keeping(place, node, node->operands[0], next);
    case IR_BOX_ACTION:
        return compile_box(place, node, next);
    case IR_ANGLE_ACTION:
        return compile_action(place, node->operands[0],
                              compile_changing(place_repeated(place), node, next));
    case IR_COMPOSE:
        return compile_composition(place, node, next);
    default:
        return NULL;
    }
}

struct code *compile_action(struct code_place place, const struct ir *node, struct code *next) {
    bool gives = can_give((struct term){node, place});
    struct code *code = gives ? compile_route(place, node, next) : NULL;
    if (code)
        return code;
    if (!next)
        next = code_new(place, node, run_visit);
    code = gives ? compile_step(place, node, next) : NULL;
    return code ? code : compile_test(place, node, next);
}
