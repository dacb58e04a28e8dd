/* The forms that go through a set. Each turn's temporaries die with the turn. */
#include "eval/compiler.h"
#include "eval/cursor.h"
#include "value/print.h"

/* A turn that leaves more than this behind has its result moved out of the nursery. */
enum { MAX_LITTER = 1024 };

enum { MAX_EAGER = 1 << 22 };

value find_member(struct code *code, struct frame *frame, struct evaluator *evaluator, value set,
                  uint32_t slot, bool wanted) {
    blame(evaluator, code);
    if (set == VALUE_EMPTY_SET)
        return VALUE_NONE;
    struct cursor members;
    cursor_start(&members, set);
    struct loop loop = loop_begin(evaluator);
    struct nursery_mark mark = nursery_mark();
    value member;
    while ((member = cursor_next(&members))) {
        value_spend(1);
        frame->slots[slot] = member;
        if (test(code->b, frame, evaluator) == wanted)
            break;
        nursery_rewind(mark);
        blame(evaluator, code);
    }
    loop_end(evaluator, loop);
    return member;
}

RUNNER(run_forall) {
    return value_bool(
        !find_member(code, frame, evaluator, fetch(code->a, frame, evaluator), code->slot, false));
}

RUNNER(run_exists) {
    value set = fetch(code->a, frame, evaluator);
    if (code->c && is_refuted(code->c, frame, evaluator, set))
        return VALUE_FALSE;
    return value_bool(find_member(code, frame, evaluator, set, code->slot, true));
}

RUNNER(run_choose) {
    value set = fetch(code->a, frame, evaluator);
    value chosen = find_member(code, frame, evaluator, set, code->slot, true);
    if (!chosen)
        value_fail(FAILURE_DOMAIN, "CHOOSE finds no member of %s that satisfies its condition",
                   value_brief(set));
    return chosen;
}

/* Ends a turn whose result must stay. */
static inline value end_turn(struct nursery_mark mark, value result) {
    if (!value_is_object(result)) {
        nursery_rewind(mark);
        return result;
    }
    if (nursery.holdings == mark.holdings && nursery.next - mark.next <= MAX_LITTER)
        return result;
    return nursery_carry(mark, result);
}

/* The body's value for each member in order; for a filter, the members that pass. */
static inline struct value_list collect(struct code *code, struct frame *frame,
                                        struct evaluator *evaluator, value set, bool is_filter) {
    struct cursor members;
    cursor_start(&members, set);
    struct value_list results = {0};
    struct loop loop = loop_begin(evaluator);
    for (;;) {
        struct nursery_mark mark = nursery_mark();
        value result = cursor_next(&members);
        if (!result)
            break;
        value_spend(1);
        frame->slots[code->slot] = result;
        if (!is_filter)
            result = fetch(code->b, frame, evaluator);
        else if (!test(code->b, frame, evaluator))
            result = VALUE_NONE;
        blame(evaluator, code);
        result = end_turn(mark, result);
        if (result)
            value_list_push(&results, result);
    }
    loop_end(evaluator, loop);
    return results;
}

/* Whether a filter of the set, or a function on it, is better left as a rule. */
static inline bool is_vast(value set, const struct rule *rule) {
    return value_has_form(set, FORM_LAZY_SET) && set_size_bound(set) > MAX_EAGER &&
           (rule_can_capture(rule) || !set_is_finite(set));
}

RUNNER(run_filter) {
    value set = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    if (set == VALUE_EMPTY_SET)
        return set;
    if (is_vast(set, code->detail))
        return set_filter(set, rule_capture(code->detail, frame, evaluator));
    struct value_list members = collect(code, frame, evaluator, set, true);
    return set_of_sorted(members.items, members.count);
}

RUNNER(run_map) {
    value set = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    struct value_list members = collect(code, frame, evaluator, set, false);
    return set_of(members.items, members.count);
}

RUNNER(run_lazy_function) {
    value domain = fetch(code->a, frame, evaluator);
    struct value_rule rule = rule_capture(code->detail, frame, evaluator);
    blame(evaluator, code);
    return function_lazy(domain, rule);
}

RUNNER(run_function) {
    value domain = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    if (is_vast(domain, code->detail))
        return function_lazy(domain, rule_capture(code->detail, frame, evaluator));
    if (value_has_form(domain, FORM_LAZY_SET))
        domain = set_expand(domain);
    return function_of(domain, collect(code, frame, evaluator, domain, false).items);
}

struct code *compile_lazy_function(struct code_place place, const struct ir *node) {
    struct code *code = code_new(place, node, run_lazy_function);
    code->a = compile(place, node->operands[0]);
    code->detail = compile_rule(place, node);
    return code;
}

struct code *compile_loop(struct code_place place, const struct ir *node) {
    static code_run *const runners[] = {
        [IR_FORALL] = run_forall,     [IR_EXISTS] = run_exists, [IR_CHOOSE] = run_choose,
        [IR_SET_FILTER] = run_filter, [IR_SET_MAP] = run_map,   [IR_FUNCTION] = run_function,
    };
    struct code *code = code_new(place, node, runners[node->kind]);
    code->a = compile_domain(place, node->operands[0]);
    if (node->kind == IR_EXISTS)
        code->c = compile_leading_guards(place, node, LEVEL_ACTION);
    if (node->kind == IR_SET_FILTER || node->kind == IR_FUNCTION)
        code->detail = compile_rule(place, node);
    struct code_place inner = place_repeated(place);
    code->slot = bind_value(&inner, node->binder);
    code->b = compile(inner, node->operands[1]);
    return node->kind == IR_FUNCTION ? compile_idiom(place, node, code) : code;
}
