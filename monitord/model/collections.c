/* Looks for witnesses within the operators that build sets, sequences and functions. */
#include "model/witness.h"
#include "value/diff.h"
#include "value/sequence.h"

static value invert_fields(struct search *search, const struct ir *node, struct target target) {
    bool is_record = node->kind == IR_RECORD;
    value found = VALUE_NONE;
    for (size_t i = is_record; i < node->count; i += 1 + is_record) {
        value key = is_record ? node->operands[i - 1]->literal : value_int((int64_t)i + 1);
        struct target image;
        if (target_image(search, target, key, &image))
            found = witnesses_of_both(found, invert(search, node->operands[i], image));
        else if (!target_masks(target, key) &&
                 (target.value ||
                  (target.datum->kind != DATUM_AT &&
                   !(target.datum->kind == DATUM_MAP && datum_is_partial(target.datum)))))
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
        if (!target_masks(target, keys.items[i]))
            return set_singleton(keys.items[i]);
    return VALUE_EMPTY_SET;
}

static value invert_except(struct search *search, const struct ir *node, struct target target) {
    const struct ir *base = node->operands[0], *index = node->operands[1];
    value key = known(search, index);
    if (!key) {
        value keys =
            search_may_use(search, index) ? changed_keys(search, known(search, base), target) : 0;
        return keys && !set_is_empty(keys) ? invert_each(search, index, keys) : VALUE_NONE;
    }
    struct target image;
    value found = target_image(search, target, key, &image)
                      ? invert(search, term_open(search->terms, node), image)
                      : VALUE_NONE;
    struct masked_key masked = {key, target.masked};
    target.masked = &masked;
    return witnesses_of_both(found, invert(search, base, target));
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
            found = witnesses_of_either(found,
                                        invert(search, node, (struct target){.datum = &printed}));
        if (old && !same.count)
            return found;
        all = witnesses_of_either(all, found);
    }
    return all;
}

/* The node is a part of the target, and with `old` (may be VALUE_NONE) makes up the whole of it. */
static value invert_subset(struct search *search, const struct ir *node, value old,
                           struct target target, bool of_keys) {
    node = term_unfold(search->terms, node);
    value found = VALUE_NONE;
    for (size_t i = 0; i < node->count; i++) {
        const struct ir *part = node->operands[i];
        if (!search_may_use(search, part))
            continue;
        if (node->kind == IR_SET) {
            found = witnesses_of_both(
                found, invert_newcomer(search, part, node->count == 1 ? old : 0, target, of_keys));
        } else if (node->kind == IR_UNION) {
            value rest = witnesses_of_either(old, known_set(search, node->operands[1 - i]));
            found = witnesses_of_both(found, invert_subset(search, part, rest, target, of_keys));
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
    value old = known_set(search, node->operands[0]), left = target_read(search, target, DATUM_SET);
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
        if (target_image(search, target, key, &image))
            found = invert(search, node->operands[1], image);
        cells_empty_since(model, trail);
    }
    return found;
}

/* The length of a target that is a sequence or a string; false if it is neither. */
static bool target_length(struct target target, size_t *length) {
    struct string_buffer buffer;
    if (target.datum) {
        enum datum_kind kind = target.datum->kind;
        *length = target.datum->count;
        return kind == DATUM_STRING || kind == DATUM_ARRAY || kind == DATUM_TUPLE;
    }
    bool is_sequence = value_is_sequence(target.value);
    *length = is_sequence ? sequence_length(target.value) : 0;
    return is_sequence ||
           (value_is_string(target.value) && value_bytes(target.value, &buffer, length));
}

/* The items or bytes [start, end) of such a target. */
static struct target slice(struct target target, size_t start, size_t end) {
    struct string_buffer buffer;
    if (value_is_string(target.value))
        return exactly(value_string(value_bytes(target.value, &buffer, NULL) + start, end - start));
    if (target.value)
        return exactly(sequence_slice(target.value, start, end));
    if (target.datum->kind == DATUM_STRING)
        return exactly(value_string(target.datum->string + start, end - start));
    struct datum *part = nursery_alloc(sizeof *part);
    *part =
        (struct datum){DATUM_TUPLE, end - start, .items = end ? target.datum->items + start : NULL};
    return (struct target){.datum = part};
}

static bool expression_length(struct search *search, const struct ir *node, size_t *length) {
    node = term_unfold(search->terms, node);
    *length = node->count;
    value whole = node->kind == IR_TUPLE ? VALUE_NONE : known(search, node);
    return whole ? target_length(exactly(whole), length) : node->kind == IR_TUPLE;
}

static bool is_listed(struct target target) {
    return !target.masked && !(target.datum && datum_has_pairs(target.datum));
}

static value invert_append(struct search *search, const struct ir *node, struct target target) {
    size_t length;
    struct target last;
    if (is_listed(target)) {
        if (!target_length(target, &length) || !length--)
            return VALUE_EMPTY_SET;
    } else if (!expression_length(search, node->operands[0], &length)) {
        return VALUE_NONE;
    }
    value found = target_image(search, target, value_int((int64_t)length + 1), &last)
                      ? invert(search, node->operands[1], last)
                      : VALUE_NONE;
    if (found || !is_listed(target) || !search_may_use(search, node->operands[0]))
        return found;
    return invert(search, node->operands[0], slice(target, 0, length));
}

static value invert_concatenation(struct search *search, const struct ir *node,
                                  struct target target) {
    size_t length, first, second;
    if (!is_listed(target))
        return VALUE_NONE;
    if (!target_length(target, &length))
        return VALUE_EMPTY_SET;
    if (expression_length(search, node->operands[1], &second))
        first = length - second;
    else if (!expression_length(search, node->operands[0], &first))
        return VALUE_NONE;
    if (first > length)
        return VALUE_EMPTY_SET;
    value found = invert(search, node->operands[1], slice(target, first, length));
    if (found || !search_may_use(search, node->operands[0]))
        return found;
    return invert(search, node->operands[0], slice(target, 0, first));
}

/* key :> image, as a part of the target that hides nothing of `old` (may be VALUE_NONE). */
static value invert_pair(struct search *search, const struct ir *node, value old,
                         struct target target) {
    value key = known(search, node->operands[0]);
    struct target image;
    if (key)
        return target_image(search, target, key, &image) ? invert(search, node->operands[1], image)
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
    if (ir_is_native(node, "Append"))
        return invert_append(search, node, target);
    if (ir_is_native(node, "\\o"))
        return invert_concatenation(search, node, target);
    if (ir_is_native(node, ":>"))
        return invert_pair(search, node, VALUE_NONE, target);
    return ir_is_native(node, "@@") ? invert_merge(search, node, target) : VALUE_NONE;
}

value invert_collection(struct search *search, const struct ir *node, struct target target) {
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
    default:
        return VALUE_NONE;
    }
}
