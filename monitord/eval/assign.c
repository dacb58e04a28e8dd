/* The conjuncts that give variables their values. Each takes back what it gave before it returns.
 */
#include "eval/compiler.h"
#include "eval/cursor.h"

RUNNER(run_guard) {
    return test(code->a, frame, evaluator) ? run(code->next, frame, evaluator) : GO_ON;
}

struct code *compile_guard(struct code_place place, struct code *condition, struct code *next) {
    struct code *code = code_new(place, condition->node, run_guard);
    code->a = condition;
    code->next = next;
    return code;
}

static inline value settled(value v) {
    return value_has_form(v, FORM_LAZY_SET) ? value_settle(v) : v;
}

RUNNER(run_assign) {
    value given = fetch(code->a, frame, evaluator);
    value *target = evaluator->context.next + code->slot;
    blame(evaluator, code);
    if (*target)
        return value_equal(*target, given) ? run(code->next, frame, evaluator) : GO_ON;
    *target = settled(given);
    value verdict = run(code->next, frame, evaluator);
    *target = VALUE_NONE;
    renew_epoch(evaluator);
    return verdict;
}

value enumerate(struct code *code, struct frame *frame, struct evaluator *evaluator, value set,
                value *target) {
    blame(evaluator, code);
    if (set == VALUE_EMPTY_SET)
        return GO_ON;
    struct cursor members;
    cursor_start(&members, set);
    struct loop loop = loop_begin(evaluator);
    struct nursery_mark mark = nursery_mark();
    value verdict = GO_ON;
    while (verdict == GO_ON && (*target = cursor_next(&members))) {
        value_spend(1);
        renew_epoch(evaluator);
        verdict = run(code->next, frame, evaluator);
        nursery_rewind(mark);
        blame(evaluator, code);
    }
    *target = VALUE_NONE;
    renew_epoch(evaluator);
    loop_end(evaluator, loop);
    return verdict;
}

/* `b` is the conjunct as a test, for a variable that has its value. */
RUNNER(run_assign_member) {
    value *target = evaluator->context.next + code->slot;
    if (*target)
        return test(code->b, frame, evaluator) ? run(code->next, frame, evaluator) : GO_ON;
    value set = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return enumerate(code, frame, evaluator, code->node->kind == IR_IN ? set : set_subsets(set),
                     target);
}

static const struct ir *find_target(struct code_place place, const struct ir *left) {
    struct term term = term_resolve((struct term){left, place});
    if (!place.is_initial) {
        if (term.node->kind != IR_PRIME)
            return NULL;
        term = term_resolve((struct term){term.node->operands[0], term.place});
    }
    return term.node->kind == IR_VARIABLE ? term.node : NULL;
}

struct code *compile_assignment(struct code_place place, const struct ir *node, struct code *next) {
    const struct ir *target = find_target(place, node->operands[0]);
    if (!target)
        return NULL;
    vector_push(&place.evaluator->assigned, target->variable);
    struct code *code =
        code_new(place, node, node->kind == IR_EQUAL ? run_assign : run_assign_member);
    code->slot = target->variable;
    code->next = next;
    code->a = node->kind == IR_IN ? compile_domain(place, node->operands[1])
                                  : compile(place, node->operands[1]);
    if (node->kind != IR_EQUAL)
        code->b = compile(place, node);
    return code;
}

/* The slots remember which variables it gave. */
RUNNER(run_keep) {
    const uint32_t *variables = code->detail;
    const value *now = evaluator->context.now;
    value *next = evaluator->context.next;
    value *given = frame->slots + code->slot;
    uint32_t given_count = 0, count = code->count, i = 0;
    blame(evaluator, code);
    for (; i < count; i++) {
        uint32_t variable = variables[i];
        if (!now[variable])
            fail_unset(evaluator, code, variable, false);
        if (!next[variable]) {
            next[variable] = now[variable];
            given[given_count++] = variable;
        } else if (!value_equal(next[variable], now[variable])) {
            break;
        }
    }
    value verdict = i == count ? run(code->next, frame, evaluator) : GO_ON;
    while (given_count)
        next[given[--given_count]] = VALUE_NONE;
    renew_epoch(evaluator);
    return verdict;
}

struct code *compile_keeping(struct code_place place, const struct ir *node,
                             const struct ir *subscript, struct code *next) {
    struct code *code = compile_over_variables(place, node, subscript, run_keep);
    if (code) {
        for (uint32_t i = 0; i < code->count; i++)
            vector_push(&place.evaluator->assigned, ((const uint32_t *)code->detail)[i]);
        code->slot = take_slots(place, code->count * sizeof(value));
        code->next = next;
        return code;
    }
    struct term term = term_resolve((struct term){subscript, place});
    if (term.node->kind == IR_CALL && !term.node->definition->is_recursive) {
        struct binding *until;
        term = enter_call(term.place, term.node, term, &until);
        return seal(term.place, until, compile_keeping(term.place, node, term.node, next));
    }
    if (term.node->kind != IR_TUPLE)
        return compile_guard(place, compile_unchanged(term.place, node, term.node), next);
    for (uint32_t i = term.node->count; i--;)
        next = compile_keeping(term.place, node, term.node->operands[i], next);
    return next;
}

RUNNER(run_variables_change) {
    const uint32_t *variables = code->detail;
    const struct context *context = &evaluator->context;
    blame(evaluator, code);
    for (uint32_t i = 0; i < code->count; i++) {
        value before = context->now[variables[i]], after = context->next[variables[i]];
        if (!before)
            fail_unset(evaluator, code, variables[i], false);
        if (!after || !value_equal(before, after))
            return run(code->next, frame, evaluator);
    }
    return GO_ON;
}

RUNNER(run_unless) {
    return test(code->a, frame, evaluator) ? GO_ON : run(code->next, frame, evaluator);
}

struct code *compile_changing(struct code_place place, const struct ir *node, struct code *next) {
    struct code *code =
        compile_over_variables(place, node, node->operands[1], run_variables_change);
    if (!code) {
        code = code_new(place, node, run_unless);
        code->a = compile_unchanged(place, node, node->operands[1]);
    }
    code->next = next;
    return code;
}
