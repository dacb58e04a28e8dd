/* The operators on sets. Membership follows the text of the set where it can, so that the set is
 * not built. */
#include "eval/compiler.h"

RUNNER(run_contains) {
    value member = fetch(code->a, frame, evaluator);
    value set = fetch(code->b, frame, evaluator);
    blame(evaluator, code);
    return value_bool(set_contains(set, member) != code->count);
}

RUNNER(run_in_slot) {
    frame->slots[code->slot] = fetch(code->a, frame, evaluator);
    return value_bool(test(code->b, frame, evaluator) != code->count);
}

RUNNER(run_member_of_set) {
    value set = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return value_bool(set_contains(set, frame->slots[code->slot]));
}

RUNNER(run_member_of_range) {
    value low = fetch(code->a, frame, evaluator);
    value high = fetch(code->b, frame, evaluator);
    value member = frame->slots[code->slot];
    if (low & high & member & 1)
        return value_bool((int64_t)low <= (int64_t)member && (int64_t)member <= (int64_t)high);
    blame(evaluator, code);
    return value_bool(set_contains(set_range(value_as_int(low), value_as_int(high)), member));
}

RUNNER(run_member_of_domain) {
    value function = fetch(code->a, frame, evaluator);
    value member = frame->slots[code->slot];
    blame(evaluator, code);
    if (value_has_form(function, FORM_RULE_FUNCTION))
        return value_bool(set_contains(function_domain(function), member));
    return value_bool(function_find(function, member));
}

RUNNER(run_member_of_list) {
    for (uint32_t i = 0; i < code->count; i++) {
        value listed = fetch(code->list[i], frame, evaluator);
        blame(evaluator, code);
        if (value_equal(listed, frame->slots[code->slot]))
            return VALUE_TRUE;
    }
    return VALUE_FALSE;
}

RUNNER(run_member_of_either) {
    return value_bool(test(code->a, frame, evaluator) || test(code->b, frame, evaluator));
}

RUNNER(run_member_of_both) {
    return value_bool(test(code->a, frame, evaluator) && test(code->b, frame, evaluator));
}

RUNNER(run_member_of_first) {
    return value_bool(test(code->a, frame, evaluator) && !test(code->b, frame, evaluator));
}

static bool has_plain_membership(const struct ir *set) {
    enum ir_kind kind = set->kind;
    return is_foldable(set) ||
           (kind != IR_RANGE && kind != IR_DOMAIN && kind != IR_SET && kind != IR_UNION &&
            kind != IR_INTERSECTION && kind != IR_DIFFERENCE && kind != IR_SET_FILTER);
}

static struct code *compile_compound_membership(struct code_place place, const struct ir *set,
                                                uint32_t slot) {
    struct code *code = code_new(place, set,
                                 set->kind == IR_UNION        ? run_member_of_either
                                 : set->kind == IR_DIFFERENCE ? run_member_of_first
                                                              : run_member_of_both);
    code->a = compile_membership(place, set->operands[0], slot);
    if (set->kind == IR_SET_FILTER) {
        bind(&place, set->binder, BINDING_VALUE)->slot = slot;
        code->b = compile(place, set->operands[1]);
    } else {
        code->b = compile_membership(place, set->operands[1], slot);
    }
    return code;
}

struct code *compile_membership(struct code_place place, const struct ir *set, uint32_t slot) {
    struct code *code;
    if (has_plain_membership(set)) {
        code = code_new(place, set, run_member_of_set);
        code->a = compile(place, set);
    } else if (set->kind == IR_RANGE) {
        code = compile_operator(place, set, run_member_of_range);
    } else if (set->kind == IR_DOMAIN) {
        code = compile_operator(place, set, run_member_of_domain);
    } else if (set->kind == IR_SET) {
        code = compile_listed(place, set, run_member_of_list);
    } else {
        code = compile_compound_membership(place, set, slot);
    }
    code->slot = slot;
    return code;
}

/* `count` is 1 for \notin. */
static struct code *compile_in(struct code_place place, const struct ir *node) {
    struct code *code;
    if (has_plain_membership(node->operands[1])) {
        code = compile_operator(place, node, run_contains);
    } else {
        code = code_new(place, node, run_in_slot);
        code->slot = take_slots(place, sizeof(value));
        code->a = compile(place, node->operands[0]);
        code->b = compile_membership(place, node->operands[1], code->slot);
    }
    code->count = node->kind == IR_NOT_IN;
    return code;
}

#define BINARY_RUNNER(name, result)                                                                \
    RUNNER(name) {                                                                                 \
        value a = fetch(code->a, frame, evaluator);                                                \
        value b = fetch(code->b, frame, evaluator);                                                \
        blame(evaluator, code);                                                                    \
        return result;                                                                             \
    }

BINARY_RUNNER(run_subseteq, value_bool(set_is_subset(a, b)))
BINARY_RUNNER(run_union, set_union(a, b))
BINARY_RUNNER(run_intersection, set_intersection(a, b))
BINARY_RUNNER(run_difference, set_difference(a, b))
BINARY_RUNNER(run_insert, set_insert(a, b))
BINARY_RUNNER(run_remove, set_remove(a, b))
BINARY_RUNNER(run_function_set, set_functions(a, b))

RUNNER(run_power_set) {
    value base = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return set_subsets(base);
}

RUNNER(run_big_union) {
    value sets = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return set_union_all(sets);
}

RUNNER(run_set) {
    value *members = fetch_list(code, frame, evaluator);
    return code->count == 1 ? set_singleton(members[0]) : set_of(members, code->count);
}

RUNNER(run_product) {
    return set_product(sequence_of(fetch_list(code, frame, evaluator), code->count));
}

RUNNER(run_infinite_set) {
    enum ir_kind kind = code->node->kind;
    return kind == IR_NAT ? set_naturals() : kind == IR_INT ? set_integers() : set_strings();
}

/* S \cup {x} and S \ {x} need no singleton. */
static struct code *compile_change(struct code_place place, const struct ir *node) {
    const struct ir *other = node->operands[1];
    bool adds = node->kind == IR_UNION;
    if (other->kind != IR_SET || other->count != 1)
        return compile_operator(place, node, adds ? run_union : run_difference);
    struct code *code = code_new(place, node, adds ? run_insert : run_remove);
    code->a = compile(place, node->operands[0]);
    code->b = compile(place, other->operands[0]);
    return code;
}

struct code *compile_set(struct code_place place, const struct ir *node) {
    switch (node->kind) {
    case IR_IN:
    case IR_NOT_IN:
        return compile_in(place, node);
    case IR_SUBSETEQ:
        return compile_operator(place, node, run_subseteq);
    case IR_UNION:
    case IR_DIFFERENCE:
        return compile_change(place, node);
    case IR_INTERSECTION:
        return compile_operator(place, node, run_intersection);
    case IR_POWER_SET:
        return compile_operator(place, node, run_power_set);
    case IR_BIG_UNION:
        return compile_operator(place, node, run_big_union);
    case IR_SET:
        return compile_gathered(place, node, run_set);
    case IR_PRODUCT:
        return compile_gathered(place, node, run_product);
    case IR_FUNCTION_SET:
        return compile_operator(place, node, run_function_set);
    default:
        return code_new(place, node, run_infinite_set);
    }
}
