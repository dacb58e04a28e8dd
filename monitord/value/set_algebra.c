/* Union, intersection, difference and inclusion. A result shares all that it can with an operand,
 * and is that very operand if it equals it. */
#include "value/diff.h"
#include "value/lazy.h"
#include "value/rope.h"

enum {
    /* Changing a tree by one member costs about as much as copying this many. */
    EDIT_COST = 24,
    /* A lazy operand up to this size is enumerated, rather than made part of a description. */
    MAX_CHEAP_LAZY = 256,
    /* A longer description is being built up step by step, and is expanded if it can be. */
    MAX_CHAIN = 12,
};

static bool is_cheap(value set) {
    return is_enumerated(as_set(set)) || set_size_bound(set) <= MAX_CHEAP_LAZY;
}

static value described(enum set_shape shape, value a, value b) {
    value set = lazy_combine(shape, a, b);
    if (lazy_of(object_of(set))->chain > MAX_CHAIN && set_size_bound(set) <= SET_MAX_BUILT / 16)
        return set_expand(set);
    return set;
}

static bool are_like_trees(value a, value b) {
    return value_has_form(a, FORM_TREE_SET) && value_has_form(b, FORM_TREE_SET) &&
           set_size(b) / 4 <= set_size(a);
}

static bool collect_lost(void *list, value member, value before, value after) {
    (void)after;
    if (before)
        value_list_push(list, member);
    return true;
}

static bool is_not_lost(void *context, value member, value before, value after) {
    (void)context, (void)member, (void)after;
    return !before;
}

/* In ascending order. */
static struct value_list members_outside(value set, value other) {
    struct value_list outside = {0};
    if (are_like_trees(set, other)) {
        value_diff(set, other, collect_lost, &outside);
        return outside;
    }
    struct value_iterator members = set_iterate(set);
    for (value member; (member = iterator_next(&members));)
        if (!set_contains(other, member))
            value_list_push(&outside, member);
    return outside;
}

static const value *member_array(value enumerated) {
    const struct object *members = members_of(object_of(enumerated));
    if (!members->height)
        return members->slots;
    value *array = nursery_values(rope_count(members));
    rope_copy_out(members, array);
    return array;
}

static bool is_few(size_t changes, value enumerated) {
    return changes <= 1 || changes * EDIT_COST < set_size(enumerated);
}

/* `members` ascend. */
static value with_members(value enumerated, const value *members, size_t count) {
    if (is_few(count, enumerated)) {
        for (size_t i = 0; i < count; i++)
            enumerated = set_insert(enumerated, members[i]);
        return enumerated;
    }
    size_t size = set_size(enumerated);
    value *merged = nursery_values(size + count);
    size_t total = merge_distinct(member_array(enumerated), size, members, count, merged);
    return total == size ? enumerated : set_of_sorted(merged, total);
}

/* `members` ascend. Unless they are few, they are the very words that the set holds. */
static value without_members(value enumerated, const value *members, size_t count) {
    if (is_few(count, enumerated)) {
        for (size_t i = 0; i < count; i++)
            enumerated = set_remove(enumerated, members[i]);
        return enumerated;
    }
    size_t size = set_size(enumerated), kept = 0, gone = 0;
    const value *all = member_array(enumerated);
    value *rest = nursery_values(size);
    for (size_t i = 0; i < size; i++) {
        if (gone < count && all[i] == members[gone])
            gone++;
        else
            rest[kept++] = all[i];
    }
    return set_of_sorted(rest, kept);
}

struct bounds {
    int64_t low, high;
};

/* Whether both are intervals, and one at least is held as a range. */
static bool are_intervals(value a, value b, struct bounds *first, struct bounds *second) {
    const struct object *x = as_set(a), *y = as_set(b);
    return (x->form == FORM_RANGE || y->form == FORM_RANGE) && x->form != FORM_LAZY_SET &&
           y->form != FORM_LAZY_SET && set_is_interval(x, &first->low, &first->high) &&
           set_is_interval(y, &second->low, &second->high);
}

static bool reaches(struct bounds a, struct bounds b) {
    return a.high >= b.low || a.high + 1 == b.low;
}

static value enumerated_union(value a, value b) {
    if (set_size(a) < set_size(b))
        return enumerated_union(b, a);
    if (!are_like_trees(b, a))
        return with_members(a, member_array(b), set_size(b));
    struct value_list added = members_outside(b, a);
    return with_members(a, added.items, added.count);
}

value set_union(value a, value b) {
    struct bounds x, y;
    if (are_intervals(a, b, &x, &y) && reaches(x, y) && reaches(y, x))
        return set_range(x.low < y.low ? x.low : y.low, x.high > y.high ? x.high : y.high);
    if (a == b || a == VALUE_EMPTY_SET)
        return b;
    if (b == VALUE_EMPTY_SET)
        return a;
    if (!is_cheap(a) || !is_cheap(b))
        return described(SET_UNION, a, b);
    return enumerated_union(set_expand(a), set_expand(b));
}

value set_intersection(value a, value b) {
    struct bounds x, y;
    if (are_intervals(a, b, &x, &y))
        return set_range(x.low > y.low ? x.low : y.low, x.high < y.high ? x.high : y.high);
    if (a == b)
        return a;
    if (is_cheap(b) && (!is_cheap(a) || set_size_bound(b) < set_size_bound(a)))
        return set_intersection(b, a);
    if (!is_cheap(a))
        return described(SET_INTERSECTION, a, b);
    a = set_expand(a);
    struct value_list gone = members_outside(a, b);
    return without_members(a, gone.items, gone.count);
}

static value enumerated_difference(value a, value b) {
    if (is_enumerated(object_of(b)) && is_few(set_size(b), a))
        return without_members(a, member_array(b), set_size(b));
    struct value_list rest = members_outside(a, b);
    return rest.count == set_size(a) ? a : set_of_sorted(rest.items, rest.count);
}

value set_difference(value a, value b) {
    struct bounds x, y;
    if (are_intervals(a, b, &x, &y)) {
        if (y.high < x.low || y.low > x.high)
            return a;
        if (y.low <= x.low)
            return y.high >= x.high ? VALUE_EMPTY_SET : set_range(y.high + 1, x.high);
        if (y.high >= x.high)
            return set_range(x.low, y.low - 1);
    }
    if (a == b)
        return VALUE_EMPTY_SET;
    if (b == VALUE_EMPTY_SET)
        return a;
    return is_cheap(a) ? enumerated_difference(set_expand(a), b) : described(SET_DIFFERENCE, a, b);
}

/* Joins neighbours, round by round, so that neither descriptions nor merges grow long. */
value set_union_all(value sets) {
    struct value_list round = {0};
    struct value_iterator members = set_iterate(sets);
    for (value member; (member = iterator_next(&members));)
        value_list_push(&round, value_of(as_set(member)));
    for (; round.count > 1; round.count = (round.count + 1) / 2)
        for (size_t i = 0; i < round.count; i += 2)
            round.items[i / 2] = i + 1 < round.count ? set_union(round.items[i], round.items[i + 1])
                                                     : round.items[i];
    return round.count ? round.items[0] : VALUE_EMPTY_SET;
}

enum answer { NO, YES, UNSETTLED };

static enum answer factors_within(value part, value whole) {
    if (!value_equal(function_domain(part), function_domain(whole)))
        return NO;
    for (size_t i = 0, count = function_size(part); i < count; i++)
        if (!set_is_subset(function_image_at(part, i), function_image_at(whole, i)))
            return NO;
    return YES;
}

/* Both are lazy and of one shape. */
static enum answer like_shapes_within(value part, value whole) {
    value first = set_part(part, 0), whole_first = set_part(whole, 0);
    enum set_shape shape = set_shape(part);
    if (shape == SET_SEQUENCES || shape == SET_SUBSETS)
        return set_is_subset(first, whole_first);
    if (shape == SET_FUNCTIONS && set_extent(part).least && set_extent(first).least)
        return value_equal(first, whole_first) &&
               set_is_subset(set_part(part, 1), set_part(whole, 1));
    if (shape == SET_PRODUCT && set_extent(part).least)
        return factors_within(first, whole_first);
    return lazy_alike(object_of(part), object_of(whole)) ? YES : UNSETTLED;
}

/* What the descriptions alone say of a lazy part. */
static enum answer description_within(value part, value whole) {
    enum set_shape shape = set_shape(part), whole_shape = set_shape(whole);
    if (set_extent(part).least > set_extent(whole).most)
        return NO;
    if (shape == SET_RANGE && whole_shape >= SET_RANGE && whole_shape <= SET_STRINGS)
        return set_contains(whole, set_part(part, 0)) && set_contains(whole, set_part(part, 1));
    if (shape == SET_UNION)
        return set_is_subset(set_part(part, 0), whole) && set_is_subset(set_part(part, 1), whole);
    enum answer answer = shape == whole_shape ? like_shapes_within(part, whole) : UNSETTLED;
    if (answer != UNSETTLED)
        return answer;
    if (shape >= SET_NATURALS && shape <= SET_STRINGS && whole_shape <= SET_PRODUCT)
        return shape == SET_NATURALS && whole_shape == SET_INTEGERS;
    if (shape > SET_UNION && !set_is_finite(part) && set_is_subset(set_part(part, 0), whole))
        return YES;
    return UNSETTLED;
}

bool set_is_subset(value part, value whole) {
    if (as_set(part) == as_set(whole))
        return true;
    if (!is_enumerated(object_of(part))) {
        descend();
        enum answer answer = description_within(part, whole);
        ascend();
        if (answer != UNSETTLED)
            return answer == YES;
    }
    if (are_like_trees(part, whole))
        return set_size(part) <= set_size(whole) && value_diff(part, whole, is_not_lost, NULL);
    if (is_enumerated(object_of(part)))
        return rope_within(members_of(object_of(part)), whole);
    struct value_iterator members = set_iterate(part);
    for (value member; (member = iterator_next(&members));)
        if (!set_contains(whole, member))
            return false;
    return true;
}
