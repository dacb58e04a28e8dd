/* Works back from a value that is known to the unknown that an expression builds it from. Every
 * answer is a set that leaves no solution out, or VALUE_NONE. */
#include "model/witness.h"

bool search_may_use(const struct search *search, const struct ir *node) {
    if (search->unknown->binder)
        return ir_mentions(node, search->unknown->binder);
    return ir_level(node) >= (search->solver->initial ? LEVEL_STATE : LEVEL_ACTION);
}

static bool is_open_variable(struct search *search, const struct ir *node, uint32_t *variable) {
    return term_is_variable(search->terms, node, !search->solver->initial, variable) &&
           !search->terms->cells[*variable];
}

static bool is_the_unknown(struct search *search, const struct ir *node) {
    uint32_t variable;
    if (search->unknown->binder)
        return node->kind == IR_BOUND && node->binder == search->unknown->binder;
    return is_open_variable(search, node, &variable) && variable == search->unknown->variable;
}

/* For two conditions that must both hold. A candidate that is tried and fails explains more than
 * having none, so an empty set does not win. */
value witnesses_of_both(value a, value b) {
    return !a || (b && set_size_bound(b) - 1 < set_size_bound(a) - 1) ? b : a;
}

/* For two of which one must. */
value witnesses_of_either(value a, value b) {
    return a && b ? set_union(a, b) : VALUE_NONE;
}

static bool fits(struct search *search, struct target target, value v) {
    return target.datum ? datum_matches(search->words, target.datum, v)
                        : value_equal(target.value, v);
}

bool target_image(struct search *search, struct target target, value key, struct target *image) {
    *image = (struct target){0};
    if (target_masks(target, key))
        return false;
    if (target.datum)
        image->datum = datum_image(search->words, target.datum, key);
    else if (value_is_function(target.value))
        image->value = function_find(target.value, key);
    return image->value || image->datum;
}

/* As a whole value of the kinds that the shape allows, where it has just one such reading. */
value target_read(struct search *search, struct target target, enum datum_kind collection) {
    if (!target.datum || target.masked)
        return target.masked ? VALUE_NONE : target.value;
    struct datum datum = *target.datum;
    if (datum.kind == DATUM_ARRAY)
        datum.kind = collection;
    bool sure = true;
    value whole = datum_read(search->words, &datum, NULL, &sure);
    return sure ? whole : VALUE_NONE;
}

value invert_each(struct search *search, const struct ir *node, value set) {
    if (!value_is_set(set) || set_size_bound(set) > TRIED_MAX)
        return VALUE_NONE;
    struct value_list found = {0};
    struct value_iterator each = set_iterate(set);
    for (value member; (member = iterator_next(&each));) {
        value more = invert(search, node, exactly(member));
        if (!more)
            return VALUE_NONE;
        value_list_push(&found, more);
    }
    return set_union_all(set_of(found.items, found.count));
}

static value invert_arithmetic(struct search *search, const struct ir *node, struct target target) {
    value total = target_read(search, target, DATUM_TUPLE);
    if (!total || !value_is_int(total))
        return total ? VALUE_EMPTY_SET : VALUE_NONE;
    value first = node->kind == IR_NEGATE ? value_int(0) : known(search, node->operands[0]);
    value other = first ? first : known(search, node->operands[1]);
    if (!other || !value_is_int(other))
        return VALUE_NONE;
    int64_t sum = value_as_int(total), part = value_as_int(other), rest = 0;
    bool impossible;
    if (node->kind == IR_MULTIPLY) {
        if (part == 0 || (part == -1 && sum == INT64_MIN))
            return VALUE_NONE;
        impossible = sum % part != 0;
        rest = sum / part;
    } else {
        impossible = node->kind == IR_ADD ? __builtin_sub_overflow(sum, part, &rest)
                     : first              ? __builtin_sub_overflow(part, sum, &rest)
                                          : __builtin_add_overflow(sum, part, &rest);
    }
    const struct ir *open = node->operands[first ? node->count - 1 : 0];
    return impossible ? VALUE_EMPTY_SET : invert(search, open, exactly(value_int(rest)));
}

/* An IF or a CASE, from the given arm on. */
static value invert_arms(struct search *search, const struct ir *node, size_t arm,
                         struct target target) {
    if (arm + 1 >= node->count)
        return arm < node->count ? invert(search, node->operands[arm], target) : VALUE_NONE;
    value taken = known(search, node->operands[arm]);
    value then =
        taken == VALUE_FALSE ? VALUE_EMPTY_SET : invert(search, node->operands[arm + 1], target);
    if (!then && !taken)
        then = witnesses_of_formula(search->solver, search->unknown, node->operands[arm]);
    return !then || taken == VALUE_TRUE
               ? then
               : witnesses_of_either(then, invert_arms(search, node, arm + 2, target));
}

value invert(struct search *search, const struct ir *node, struct target target) {
    value_spend(1);
    if (target.datum && target.datum->kind == DATUM_ANY)
        return VALUE_NONE;
    if (target.datum && target.datum->kind == DATUM_NULL)
        target = (struct target){.value = search->words->null, .masked = target.masked};
    if (!search_may_use(search, node)) {
        value found = target.masked ? VALUE_NONE : known(search, node);
        return found && !fits(search, target, found) ? VALUE_EMPTY_SET : VALUE_NONE;
    }
    node = term_unfold(search->terms, node);
    if (is_the_unknown(search, node))
        return target.masked  ? VALUE_NONE
               : target.value ? set_singleton(target.value)
                              : datum_readings(search->words, target.datum, search->unknown->shape);
    switch (node->kind) {
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
    case IR_NEGATE:
        return invert_arithmetic(search, node, target);
    case IR_IF:
    case IR_CASE:
        return invert_arms(search, node, 0, target);
    default:
        return invert_collection(search, node, target);
    }
}

/* The node's value, or else what was reported of it. */
static bool as_target(struct search *search, const struct ir *node, struct target *target) {
    *target = exactly(known(search, node));
    uint32_t variable;
    if (target->value)
        return true;
    if (is_open_variable(search, node, &variable))
        return solver_target(search->solver, variable, target);
    node = term_unfold(search->terms, node);
    struct target function;
    value key = node->kind == IR_APPLY ? known(search, node->operands[1]) : VALUE_NONE;
    return key && as_target(search, node->operands[0], &function) &&
           target_image(search, function, key, target);
}

static value solve_equation(struct search *search, const struct ir *node) {
    value found = VALUE_NONE;
    for (size_t side = 0; side < 2 && !found; side++) {
        struct target target;
        if (search_may_use(search, node->operands[side]) &&
            as_target(search, node->operands[1 - side], &target))
            found = invert(search, node->operands[side], target);
    }
    return found;
}

static value solve_membership(struct search *search, const struct ir *node) {
    const struct ir *member = term_unfold(search->terms, node->operands[0]);
    value set = search_may_use(search, member) ? known_set(search, node->operands[1]) : VALUE_NONE;
    if (!set || !set_is_finite(set))
        return VALUE_NONE;
    return is_the_unknown(search, member) ? set : invert_each(search, member, set);
}

/* n < c and the like, for an n that is drawn from Nat. */
static value solve_order(struct search *search, const struct ir *node) {
    bool reversed = node->kind == IR_GREATER || node->kind == IR_GREATER_EQUAL;
    const struct goal *draw = solver_draw_of(search->solver, search->unknown);
    if (!draw || !is_the_unknown(search, term_unfold(search->terms, node->operands[reversed])))
        return VALUE_NONE;
    value bound = known_set(search, draw->operand->node);
    value limit = known(search, node->operands[!reversed]);
    if (bound && set_shape(bound) == SET_DIFFERENCE)
        bound = set_part(bound, 0);
    if (!bound || set_shape(bound) != SET_NATURALS || !limit || !value_is_int(limit))
        return VALUE_NONE;
    return set_range(0, value_as_int(limit));
}

static value solve(struct search *search, const struct ir *node) {
    value_spend(1);
    if (!search_may_use(search, node))
        return known(search, node) == VALUE_FALSE ? VALUE_EMPTY_SET : VALUE_NONE;
    node = term_unfold(search->terms, node);
    value found = node->kind == IR_OR ? VALUE_EMPTY_SET : VALUE_NONE;
    switch (node->kind) {
    case IR_AND:
        for (size_t i = 0; i < node->count; i++)
            found = witnesses_of_both(found, solve(search, node->operands[i]));
        return found;
    case IR_OR:
        for (size_t i = 0; i < node->count && found; i++)
            found = witnesses_of_either(found, solve(search, node->operands[i]));
        return found;
    case IR_EQUAL:
        return solve_equation(search, node);
    case IR_IN:
        return solve_membership(search, node);
    case IR_LESS:
    case IR_LESS_EQUAL:
    case IR_GREATER:
    case IR_GREATER_EQUAL:
        return solve_order(search, node);
    default:
        return VALUE_NONE;
    }
}

static struct search new_search(struct solver *solver, const struct unknown *unknown) {
    return (struct search){solver, unknown, &solver->model->terms, &solver->model->vocabulary};
}

value witnesses_of_formula(struct solver *solver, const struct unknown *unknown,
                           const struct ir *formula) {
    struct search search = new_search(solver, unknown);
    return solve(&search, formula);
}

value witnesses_of_target(struct solver *solver, const struct unknown *unknown,
                          const struct ir *expression, struct target target) {
    struct search search = new_search(solver, unknown);
    return invert(&search, expression, target);
}
