/* Works back from a value that is known to the unknown that an expression builds it from. Every
 * answer is a set that leaves no solution out, or VALUE_NONE. */
#include "model/solver.h"
#include "value/diff.h"
#include "value/sequence.h"

/* How many members or keys of a target are tried in turn. */
enum { TRIED_MAX = 1 << 16 };

/* A key at which the target says nothing of the expression, since an EXCEPT has covered it. */
struct masked_key {
    value key;
    const struct masked_key *next;
};

struct search {
    struct solver *solver;
    const struct unknown *unknown;
    struct terms *terms;
    const struct vocabulary *words;
};

static value invert(struct search *search, const struct ir *node, struct target target);

static value known(struct search *search, const struct ir *node) {
    return term_try(search->terms, node, search->solver->scope);
}

static bool may_use(const struct search *search, const struct ir *node) {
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
static value narrower(value a, value b) {
    return !a || (b && set_size_bound(b) - 1 < set_size_bound(a) - 1) ? b : a;
}

/* For two of which one must. */
static value either(value a, value b) {
    return a && b ? set_union(a, b) : VALUE_NONE;
}

static bool fits(struct search *search, struct target target, value v) {
    return target.value ? value_equal(target.value, v)
                        : datum_matches(search->words, target.datum, v);
}

static struct target exactly(value v) {
    return (struct target){.value = v};
}

static bool is_masked(struct target target, value key) {
    for (const struct masked_key *masked = target.masked; masked; masked = masked->next)
        if (value_equal(masked->key, key))
            return true;
    return false;
}

static bool image_of(struct search *search, struct target target, value key, struct target *image) {
    *image = (struct target){0};
    if (is_masked(target, key))
        return false;
    if (target.datum)
        image->datum = datum_image(search->words, target.datum, key);
    else if (value_is_function(target.value))
        image->value = function_find(target.value, key);
    return image->value || image->datum;
}

/* As a whole value of the kinds that the shape allows, where it has just one such reading. */
static value read_as(struct search *search, struct target target, enum datum_kind collection) {
    if (target.value || target.masked)
        return target.masked ? VALUE_NONE : target.value;
    struct datum datum = *target.datum;
    if (datum.kind == DATUM_ARRAY)
        datum.kind = collection;
    bool sure = true;
    value whole = datum_read(search->words, &datum, NULL, &sure);
    return sure ? whole : VALUE_NONE;
}

static value invert_each(struct search *search, const struct ir *node, value set) {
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

static value invert_fields(struct search *search, const struct ir *node, struct target target) {
    bool is_record = node->kind == IR_RECORD;
    value found = VALUE_NONE;
    for (size_t i = is_record; i < node->count; i += 1 + is_record) {
        value key = is_record ? node->operands[i - 1]->literal : value_int((int64_t)i + 1);
        struct target image;
        if (image_of(search, target, key, &image))
            found = narrower(found, invert(search, node->operands[i], image));
        else if (!is_masked(target, key) && (target.value || (target.datum->kind != DATUM_AT &&
                                                              !(target.datum->kind == DATUM_MAP &&
                                                                datum_is_partial(target.datum)))))
            return VALUE_EMPTY_SET;
    }
    return found;
}

static bool list_key(void *list, value key, value before, value after) {
    (void)before;
    if (after)
        value_list_push(list, key);
    return ((struct value_list *)list)->count < TRIED_MAX;
}

/* A key that the target has and at which it differs from `old`, as a set; empty if there is none.
 */
static value changed_keys(struct search *search, value old, struct target target) {
    struct value_list keys = {0};
    if (!value_is_function(old))
        return VALUE_NONE;
    if (target.value) {
        if (!value_is_function(target.value) || function_is_lazy(old) ||
            function_is_lazy(target.value) || !value_diff(old, target.value, list_key, &keys))
            return VALUE_NONE;
    }
    bool has_pairs = target.datum && datum_has_pairs(target.datum);
    for (size_t i = 0; target.datum && target.datum->kind >= DATUM_ARRAY && i < target.datum->count;
         i++) {
        struct value_list same = {0};
        if (has_pairs)
            datum_find_keys(search->words, target.datum, i, function_domain(old), &same);
        else if (function_find(old, value_int((int64_t)i + 1)))
            value_list_push(&same, value_int((int64_t)i + 1));
        const struct datum *image = &target.datum->items[has_pairs ? 2 * i + 1 : i];
        if (same.count == 1 &&
            !datum_matches(search->words, image, function_apply(old, same.items[0])))
            value_list_push(&keys, same.items[0]);
    }
    for (size_t i = 0; i < keys.count; i++)
        if (!is_masked(target, keys.items[i]))
            return set_singleton(keys.items[i]);
    return VALUE_EMPTY_SET;
}

static value invert_except(struct search *search, const struct ir *node, struct target target) {
    const struct ir *base = node->operands[0], *index = node->operands[1];
    value key = known(search, index);
    if (!key) {
        value keys = may_use(search, index) ? changed_keys(search, known(search, base), target) : 0;
        return keys && !set_is_empty(keys) ? invert_each(search, index, keys) : VALUE_NONE;
    }
    struct target image;
    value found = image_of(search, target, key, &image)
                      ? invert(search, term_open(search->terms, node), image)
                      : VALUE_NONE;
    struct masked_key masked = {key, target.masked};
    target.masked = &masked;
    return narrower(found, invert(search, base, target));
}

/* The expression is one of the target's items, or of its keys, and not one that `old` accounts for
 * unless they all are. Only the first that is new matters: the expression alone can have added it.
 */
static value invert_newcomer(struct search *search, const struct ir *node, value old,
                             struct target target, bool of_keys) {
    if (target.value) {
        value members = target.value;
        if (of_keys ? !value_is_function(members) : !value_is_set(members))
            return VALUE_EMPTY_SET;
        members = of_keys ? function_domain(members) : members;
        struct value_list added = {0};
        if (old && set_is_finite(old) && set_is_finite(members))
            value_diff(old, members, list_key, &added);
        return invert_each(search, node, added.count ? set_singleton(added.items[0]) : members);
    }
    const struct datum *datum = target.datum;
    if (of_keys ? datum->kind < DATUM_OBJECT
                : datum->kind != DATUM_ARRAY && datum->kind != DATUM_SET)
        return VALUE_NONE;
    value all = datum->kind == DATUM_AT ? VALUE_NONE : VALUE_EMPTY_SET;
    for (size_t i = 0; i < datum->count; i++) {
        struct value_list same = {0};
        if (old && of_keys)
            datum_find_keys(search->words, datum, i, old, &same);
        else if (old)
            datum_find_members(search->words, &datum->items[i], old, &same);
        struct target item = {.datum = &datum->items[of_keys ? 2 * i : i]};
        struct datum printed;
        value found = invert(search, node, item);
        if (datum->kind == DATUM_OBJECT && datum_from_printed_key(item.datum, &printed))
            found = either(found, invert(search, node, (struct target){.datum = &printed}));
        if (old && !same.count)
            return found;
        all = either(all, found);
    }
    return all;
}

static value known_set(struct search *search, const struct ir *node) {
    value set = known(search, node);
    return value_is_set(set) ? set : VALUE_NONE;
}

/* The node is a part of the target, and with `old` (may be VALUE_NONE) makes up the whole of it. */
static value invert_subset(struct search *search, const struct ir *node, value old,
                           struct target target, bool of_keys) {
    node = term_unfold(search->terms, node);
    value found = VALUE_NONE;
    for (size_t i = 0; i < node->count; i++) {
        const struct ir *part = node->operands[i];
        if (!may_use(search, part))
            continue;
        if (node->kind == IR_SET) {
            found = narrower(
                found, invert_newcomer(search, part, node->count == 1 ? old : 0, target, of_keys));
        } else if (node->kind == IR_UNION) {
            value rest = either(old, known_set(search, node->operands[1 - i]));
            found = narrower(found, invert_subset(search, part, rest, target, of_keys));
        }
    }
    return found;
}

static bool note_removed(void *removed, value key, value before, value after) {
    if (before && !after)
        *(value *)removed = key;
    return after;
}

static value invert_difference(struct search *search, const struct ir *node, struct target target) {
    const struct ir *taken = term_unfold(search->terms, node->operands[1]);
    value old = known_set(search, node->operands[0]), left = read_as(search, target, DATUM_SET);
    value removed = VALUE_NONE;
    if (old && value_is_set(left) && set_is_finite(old) && set_is_finite(left) &&
        taken->kind == IR_SET && taken->count == 1)
        value_diff(old, left, note_removed, &removed);
    return removed ? invert(search, taken->operands[0], exactly(removed)) : VALUE_NONE;
}

/* [k \in D |-> e]: the unknown is in D, or in e at some key that the target has. */
static value invert_function(struct search *search, const struct ir *node, struct target target) {
    value domain = known_set(search, node->operands[0]);
    if (!domain)
        return invert_subset(search, node->operands[0], VALUE_EMPTY_SET, target, true);
    if (set_size_bound(domain) > TRIED_MAX)
        return VALUE_NONE;
    struct model *model = search->solver->model;
    struct unknown *bound = unknown_of(search->terms, node->binder);
    size_t trail = model->trail.count;
    value found = VALUE_NONE;
    struct value_iterator keys = set_iterate(domain);
    for (value key; !found && (key = iterator_next(&keys));) {
        struct target image;
        cell_fill(model, bound->cell, key);
        if (image_of(search, target, key, &image))
            found = invert(search, node->operands[1], image);
        cells_empty_since(model, trail);
    }
    return found;
}

/* The items [start, end) of a sequence or the bytes of a string, counted back from its end where
 * negative. False if the target is too short, or is neither. */
static bool slice(struct target *target, struct datum *room, size_t front, size_t back) {
    if (target->value && value_is_sequence(target->value)) {
        size_t length = sequence_length(target->value);
        if (length >= front + back)
            target->value = sequence_slice(target->value, front, length - back);
        return length >= front + back;
    }
    struct string_buffer buffer;
    size_t length = target->datum ? target->datum->count : 0;
    const char *bytes =
        value_is_string(target->value) ? value_bytes(target->value, &buffer, &length)
        : target->datum && target->datum->kind == DATUM_STRING ? target->datum->string
                                                               : NULL;
    if (length < front + back)
        return false;
    if (bytes) {
        *target = exactly(value_string(bytes + front, length - front - back));
        return true;
    }
    if (!target->datum ||
        (target->datum->kind != DATUM_ARRAY && target->datum->kind != DATUM_TUPLE))
        return false;
    *room = (struct datum){DATUM_TUPLE, length - front - back,
                           .items = length ? target->datum->items + front : NULL};
    target->datum = room;
    return true;
}

static bool length_of(struct search *search, const struct ir *node, size_t *length) {
    node = term_unfold(search->terms, node);
    value whole = known(search, node);
    struct string_buffer buffer;
    if (node->kind == IR_TUPLE)
        *length = node->count;
    else if (value_is_string(whole))
        value_bytes(whole, &buffer, length);
    else if (whole && value_is_sequence(whole))
        *length = sequence_length(whole);
    else
        return false;
    return true;
}

/* first \o second, or with `appends` Append(first, second). */
static value invert_concatenation(struct search *search, const struct ir *node,
                                  struct target target, bool appends) {
    size_t length, first, second = 1;
    struct target whole = target, front = target, back = target;
    struct datum rooms[3];
    if (target.masked || (target.datum && datum_has_pairs(target.datum)) ||
        (target.datum && target.datum->kind == DATUM_NULL))
        return VALUE_NONE;
    if (!slice(&whole, &rooms[0], 0, 0))
        return VALUE_EMPTY_SET;
    struct string_buffer buffer;
    if (value_is_string(whole.value))
        value_bytes(whole.value, &buffer, &length);
    else
        length = whole.value ? sequence_length(whole.value) : whole.datum->count;
    if (appends || length_of(search, node->operands[1], &second))
        first = length - second;
    else if (length_of(search, node->operands[0], &first))
        second = length - first;
    else
        return VALUE_NONE;
    if (first > length || second > length)
        return VALUE_EMPTY_SET;
    slice(&back, &rooms[1], first, 0);
    if (appends &&
        !image_of(search, (struct target){back.value, back.datum, NULL}, value_int(1), &back))
        return VALUE_EMPTY_SET;
    value found = invert(search, node->operands[1], back);
    if (found || !may_use(search, node->operands[0]))
        return found;
    slice(&front, &rooms[2], 0, second);
    return invert(search, node->operands[0], front);
}

/* key :> image, as a part of the target that hides nothing of `old` (may be VALUE_NONE). */
static value invert_pair(struct search *search, const struct ir *node, value old,
                         struct target target) {
    value key = known(search, node->operands[0]);
    struct target image;
    if (key)
        return image_of(search, target, key, &image) ? invert(search, node->operands[1], image)
                                                     : VALUE_NONE;
    value keys = old ? changed_keys(search, old, target) : VALUE_NONE;
    if (keys && !set_is_empty(keys))
        return invert_each(search, node->operands[0], keys);
    return invert_newcomer(search, node->operands[0], old ? function_domain(old) : VALUE_EMPTY_SET,
                           target, true);
}

static value invert_merge(struct search *search, const struct ir *node, struct target target) {
    for (size_t i = 0; i < 2; i++) {
        const struct ir *added = term_unfold(search->terms, node->operands[i]);
        value old = known(search, node->operands[1 - i]);
        if (!ir_is_native(added, ":>") || !value_is_function(old))
            continue;
        value key = known(search, added->operands[0]);
        return i == 1 && key && function_find(old, key) ? VALUE_NONE
                                                        : invert_pair(search, added, old, target);
    }
    return VALUE_NONE;
}

static value invert_native(struct search *search, const struct ir *node, struct target target) {
    if (ir_is_native(node, "Append") || ir_is_native(node, "\\o"))
        return invert_concatenation(search, node, target, ir_is_native(node, "Append"));
    if (ir_is_native(node, ":>"))
        return invert_pair(search, node, VALUE_NONE, target);
    return ir_is_native(node, "@@") ? invert_merge(search, node, target) : VALUE_NONE;
}

static value invert_arithmetic(struct search *search, const struct ir *node, struct target target) {
    value total = read_as(search, target, DATUM_TUPLE);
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
    return !then || taken == VALUE_TRUE ? then
                                        : either(then, invert_arms(search, node, arm + 2, target));
}

static value invert(struct search *search, const struct ir *node, struct target target) {
    value_spend(1);
    if (target.datum && target.datum->kind == DATUM_ANY)
        return VALUE_NONE;
    if (target.datum && target.datum->kind == DATUM_NULL)
        target = (struct target){.value = search->words->null, .masked = target.masked};
    if (!may_use(search, node)) {
        value found = target.masked ? VALUE_NONE : known(search, node);
        return found && !fits(search, target, found) ? VALUE_EMPTY_SET : VALUE_NONE;
    }
    node = term_unfold(search->terms, node);
    if (is_the_unknown(search, node))
        return target.masked  ? VALUE_NONE
               : target.value ? set_singleton(target.value)
                              : datum_readings(search->words, target.datum, search->unknown->shape);
    switch (node->kind) {
    case IR_TUPLE:
    case IR_RECORD:
        return invert_fields(search, node, target);
    case IR_EXCEPT:
        return invert_except(search, node, target);
    case IR_SET:
    case IR_UNION:
        return invert_subset(search, node, VALUE_EMPTY_SET, target, false);
    case IR_DIFFERENCE:
        return invert_difference(search, node, target);
    case IR_FUNCTION:
        return invert_function(search, node, target);
    case IR_NATIVE:
        return invert_native(search, node, target);
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
    case IR_NEGATE:
        return invert_arithmetic(search, node, target);
    case IR_IF:
    case IR_CASE:
        return invert_arms(search, node, 0, target);
    default:
        return VALUE_NONE;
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
           image_of(search, function, key, target);
}

static value solve_equation(struct search *search, const struct ir *node) {
    value found = VALUE_NONE;
    for (size_t side = 0; side < 2 && !found; side++) {
        struct target target;
        if (may_use(search, node->operands[side]) &&
            as_target(search, node->operands[1 - side], &target))
            found = invert(search, node->operands[side], target);
    }
    return found;
}

static value solve_membership(struct search *search, const struct ir *node) {
    const struct ir *member = term_unfold(search->terms, node->operands[0]);
    value set = may_use(search, member) ? known_set(search, node->operands[1]) : VALUE_NONE;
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
    if (!may_use(search, node))
        return known(search, node) == VALUE_FALSE ? VALUE_EMPTY_SET : VALUE_NONE;
    node = term_unfold(search->terms, node);
    value found = node->kind == IR_OR ? VALUE_EMPTY_SET : VALUE_NONE;
    switch (node->kind) {
    case IR_AND:
        for (size_t i = 0; i < node->count; i++)
            found = narrower(found, solve(search, node->operands[i]));
        return found;
    case IR_OR:
        for (size_t i = 0; i < node->count && found; i++)
            found = either(found, solve(search, node->operands[i]));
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
