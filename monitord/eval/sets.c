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

/* `a` is the part, or else it is in the slot; `b` tests each of its members, put in slot `hops`. */
RUNNER(run_every_member) {
    value part = code->a ? fetch(code->a, frame, evaluator) : frame->slots[code->slot];
    if (!code->a && !value_is_set(part))
        return VALUE_FALSE;
    return value_bool(!find_member(code, frame, evaluator, part, code->hops, false));
}

static struct code *compile_every_member(struct code_place place, const struct ir *node,
                                         const struct ir *whole) {
    struct code *code = code_new(place, node, run_every_member);
    code->hops = take_slots(place, sizeof(value));
    code->b = compile_membership(place_repeated(place), whole, code->hops);
    return code;
}

/* Whether building the set would test every member of some other, where one test will do. */
static bool hides_filter(struct term set) {
    set = term_resolve(set);
    const struct ir *node = set.node;
    if (is_foldable(node))
        return false;
    switch (node->kind) {
    case IR_SET_FILTER:
        return true;
    case IR_CALL:
        return !node->definition->is_recursive &&
               hides_filter((struct term){node->definition->body, callee_place(set.place, set)});
    case IR_LET:
    case IR_POWER_SET:
        return hides_filter((struct term){node->operands[0], set.place});
    default:
        return false;
    }
}

static bool has_plain_membership(struct code_place place, const struct ir *set) {
    enum ir_kind kind = set->kind;
    return is_foldable(set) || (kind != IR_RANGE && kind != IR_DOMAIN && kind != IR_SET &&
                                kind != IR_UNION && kind != IR_INTERSECTION &&
                                kind != IR_DIFFERENCE && !hides_filter((struct term){set, place}));
}

/* For a parameter, a call or a LET. */
static struct code *compile_membership_within(struct code_place place, const struct ir *set,
                                              uint32_t slot) {
    struct binding *until = place.scope;
    struct term term = {set, place};
    if (set->kind == IR_BOUND) {
        term = binding_term(place, find_binding(place, set->binder));
        until = term.place.scope;
    } else if (set->kind == IR_CALL) {
        term = enter_call(place, set, term, &until);
    } else {
        bind_definition(&term.place, set->definition);
        term.node = set->operands[0];
    }
    return seal(term.place, until, compile_membership(term.place, term.node, slot));
}

static struct code *compile_compound_membership(struct code_place place, const struct ir *set,
                                                uint32_t slot) {
    struct code *code = code_new(place, set,
                                 set->kind == IR_UNION        ? run_member_of_either
                                 : set->kind == IR_DIFFERENCE ? run_member_of_first
                                                              : run_member_of_both);
    code->a = compile_membership(place, set->operands[0], slot);
    if (set->kind == IR_SET_FILTER) {
        bind_key(&place, set->binder, BINDING_VALUE)->slot = slot;
        code->b = compile(place, set->operands[1]);
    } else {
        code->b = compile_membership(place, set->operands[1], slot);
    }
    return code;
}

struct code *compile_membership(struct code_place place, const struct ir *set, uint32_t slot) {
    struct code *code;
    if (has_plain_membership(place, set)) {
        code = code_new(place, set, run_member_of_set);
        code->a = compile(place, set);
    } else if (set->kind == IR_BOUND || set->kind == IR_CALL || set->kind == IR_LET) {
        return compile_membership_within(place, set, slot);
    } else if (set->kind == IR_POWER_SET) {
        code = compile_every_member(place, set, set->operands[0]);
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
    if (has_plain_membership(place, node->operands[1])) {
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

static struct code *compile_subseteq(struct code_place place, const struct ir *node) {
    if (!hides_filter((struct term){node->operands[1], place}))
        return compile_operator(place, node, run_subseteq);
    struct code *code = compile_every_member(place, node, node->operands[1]);
    code->a = compile(place, node->operands[0]);
    return code;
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
        return compile_subseteq(place, node);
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
