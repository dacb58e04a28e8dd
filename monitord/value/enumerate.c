/* Counting, indexing, iterating and expanding any finite set, always in ascending order.
 *
 * A set is indexable if its nth member can be made from n alone: an enumerated set, a range, or
 * subsets, functions and products over indexable sets. Iterating over one keeps no state but n. */
#include "value/lazy.h"
#include "value/print.h"
#include "value/rope.h"

/* An iteration over more would not end in any useful time. */
#define MAX_ITERATED ((uint64_t)1 << 32)

/* A kept set up to this size is expanded once, rather than made member by member each time. */
enum { MAX_EXPANDED_TO_ITERATE = 1 << 12 };

static value indexable(value set);

static void require_finite(value set) {
    if (!set_is_finite(set))
        value_fail(FAILURE_INFINITE, "cannot enumerate %s, which is %s", value_brief(set),
                   set_is_infinite(set) ? "infinite" : "not known to be finite");
}

static size_t counted(value set, uint64_t limit) {
    uint64_t size = set_size_bound(set);
    if (size == UINT64_MAX)
        value_fail(FAILURE_TOO_LARGE, "%s is too large to enumerate", value_brief(set));
    if (size > limit)
        value_fail(FAILURE_TOO_LARGE, "%s is too large to enumerate: it has %llu members",
                   value_brief(set), (unsigned long long)size);
    return size;
}

/* Subsets go by size, and those of one size as words do in a dictionary. */
static value nth_subset(const struct object *base, uint64_t index) {
    const struct object *members = members_of(base);
    uint64_t left = rope_count(members), wanted = 0, ways = 1; /* `left` choose `wanted` */
    for (; index >= ways; wanted++) {
        index -= ways;
        ways = ways * (left - wanted) / (wanted + 1);
    }
    value picked[64];
    size_t count = 0;
    for (size_t at = 0; wanted && left; at++, left--) {
        uint64_t ways_with = ways * wanted / left;
        if (index < ways_with) {
            picked[count++] = rope_at(members, at);
            ways = ways_with;
            wanted--;
        } else {
            index -= ways_with;
            ways -= ways_with;
        }
    }
    return set_of_sorted(picked, count);
}

static value nth(value set, uint64_t index);

/* Takes the lowest digit off *index, in the base that is the set's size. */
static value next_digit(value set, uint64_t *index) {
    uint64_t size = set_size_bound(set), digit = *index % size;
    *index /= size;
    return nth(set, digit);
}

/* The image of the last key changes fastest. `range` stands for each of `factors`, if given. */
static value nth_function(value domain, value range, value factors, uint64_t index) {
    size_t count = set_size(domain);
    value *images = nursery_values(count);
    value_spend(count);
    descend();
    for (size_t i = count; i--;)
        images[i] = next_digit(range ? range : function_image_at(factors, i), &index);
    ascend();
    return function_of(domain, images);
}

static value nth(value set, uint64_t index) {
    const struct object *object = object_of(set);
    if (is_enumerated(object))
        return rope_at(members_of(object), index);
    value first = object->slots[0];
    if (object->form == FORM_RANGE)
        return value_int((int64_t)((uint64_t)value_as_int(first) + index));
    if (lazy_of(object)->shape == SET_SUBSETS)
        return nth_subset(object_of(first), index);
    if (lazy_of(object)->shape == SET_FUNCTIONS)
        return nth_function(first, object->slots[1], VALUE_NONE, index);
    return nth_function(function_domain(first), VALUE_NONE, first, index);
}

static value indexable_product(value set, value sets) {
    size_t count = function_size(sets);
    value changed = sets;
    for (size_t i = 0; i < count; i++) {
        value factor = function_image_at(sets, i), ready = indexable(factor);
        if (ready != factor)
            changed = function_except(changed, function_key_at(sets, i), ready);
    }
    return changed == sets ? set : set_product(changed);
}

static value indexable_description(value set, value first, value second) {
    switch (set_shape(set)) {
    case SET_SUBSETS:
        return is_enumerated(object_of(first)) ? set : set_subsets(set_expand(first));
    case SET_FUNCTIONS: {
        value domain = value_settle(first), range = indexable(second);
        return domain == first && range == second ? set : set_functions(domain, range);
    }
    case SET_PRODUCT:
        return indexable_product(set, first);
    default:
        return set_expand(set);
    }
}

static value indexable(value set) {
    const struct object *object = as_set(set);
    if (object->form != FORM_LAZY_SET)
        return set;
    if (object->slots[LAZY_EXPANSION])
        return object->slots[LAZY_EXPANSION];
    require_finite(set);
    descend();
    set = indexable_description(set, object->slots[0], object->slots[1]);
    ascend();
    return set;
}

static value expand_indexable(value set) {
    if (is_enumerated(object_of(set)))
        return set;
    size_t count = counted(set, SET_MAX_BUILT);
    value *members = nursery_values(count);
    for (size_t i = 0; i < count; i++) {
        value_spend(1);
        members[i] = nth(set, i);
    }
    return set_of_sorted(members, count);
}

/* The members of `candidates` that `set` has. */
static value expand_within(value set, value candidates) {
    struct value_list members = {0};
    struct value_iterator iterator = set_iterate(candidates);
    for (value member; (member = iterator_next(&iterator));)
        if (set_contains(set, member))
            value_list_push(&members, member);
    return set_of_sorted(members.items, members.count);
}

static value expand_description(value set, value first, value second) {
    switch (set_shape(set)) {
    case SET_UNION:
        return set_union(set_expand(first), set_expand(second));
    case SET_INTERSECTION:
        if (!set_is_finite(first) || set_size_bound(second) < set_size_bound(first))
            return expand_within(first, second);
        return expand_within(second, first);
    case SET_DIFFERENCE:
    case SET_FILTER:
        return expand_within(set, first);
    default:
        return expand_indexable(indexable(set));
    }
}

value set_expand(value set) {
    struct object *object = as_set(set);
    if (object->form != FORM_LAZY_SET)
        return expand_indexable(set);
    if (object->slots[LAZY_EXPANSION])
        return object->slots[LAZY_EXPANSION];
    require_finite(set);
    if (lazy_of(object)->extent.least > SET_MAX_BUILT)
        counted(set, SET_MAX_BUILT);
    descend();
    value expansion = expand_description(set, object->slots[0], object->slots[1]);
    ascend();
    if (object->place == PLACE_HEAP)
        expansion = object->slots[LAZY_EXPANSION] = value_keep(expansion);
    return expansion;
}

value value_settle(value v) {
    if (!value_has_form(v, FORM_LAZY_SET) || !lazy_of(object_of(v))->extent.finite)
        return v;
    return set_expand(v);
}

size_t set_size(value set) {
    const struct object *object = as_set(set);
    if (is_enumerated(object))
        return rope_count(members_of(object));
    struct extent extent = set_extent(set);
    return counted(extent.finite && extent.least == extent.most ? set : indexable(set), INT64_MAX);
}

bool set_is_empty(value set) {
    if (as_set(set)->form != FORM_LAZY_SET)
        return set == VALUE_EMPTY_SET;
    return !set_extent(set).least && !set_size_bound(indexable(set));
}

value set_at(value set, size_t index) {
    set = indexable(set);
    if (index >= counted(set, INT64_MAX))
        value_fail(FAILURE_DOMAIN, "%s has no member number %zu", value_brief(set), index + 1);
    return nth(set, index);
}

struct value_iterator set_iterate(value set) {
    const struct object *object = as_set(set);
    if (object->form == FORM_LAZY_SET) {
        bool small = set_size_bound(set) <= MAX_EXPANDED_TO_ITERATE;
        set = small && object->place == PLACE_HEAP ? set_expand(set) : indexable(set);
        object = object_of(set);
    }
    if (is_enumerated(object))
        return rope_iterate(members_of(object));
    return (struct value_iterator){.source = set, .count = counted(set, MAX_ITERATED)};
}

value iterator_refill(struct value_iterator *iterator) {
    const struct object *source = object_of(iterator->source);
    if (source->form != FORM_BRANCH) {
        value_spend(1);
        return nth(iterator->source, iterator->position++);
    }
    size_t index = iterator->position;
    const struct object *leaf = rope_leaf_holding(source, &index);
    value_spend(leaf->width);
    iterator->position += leaf->width;
    iterator->next = leaf->slots + 1;
    iterator->end = leaf->slots + leaf->width;
    return leaf->slots[0];
}
