/* Enumerated sets: making them, finding a member, and changing one. */
#include "value/lazy.h"
#include "value/rope.h"

enum { INSERTION_SORT_MAX = 12 };

static value set_of_rope(const struct object *members) {
    if (!members->height)
        return set_of_sorted(members->slots, members->width);
    struct object *set = object_new(FORM_TREE_SET, 0, 1);
    set->slots[0] = value_of(members);
    return value_of(set);
}

value set_of_sorted(const value *members, size_t count) {
    if (count > FLAT_MAX)
        return set_of_rope(rope_of(members, count));
    if (!count)
        return VALUE_EMPTY_SET;
    struct object *set = object_new(FORM_FLAT_SET, count, count);
    copy_values(set->slots, members, count);
    return value_of(set);
}

value set_singleton(value member) {
    return set_of_sorted(&member, 1);
}

value set_booleans(void) {
    return set_of_sorted((const value[]){VALUE_FALSE, VALUE_TRUE}, 2);
}

size_t merge_distinct(const value *a, size_t a_count, const value *b, size_t b_count, value *to) {
    size_t i = 0, j = 0, count = 0;
    value_spend(a_count + b_count);
    while (i < a_count && j < b_count) {
        int order = compare_inline(a[i], b[j]);
        to[count++] = order <= 0 ? a[i] : b[j];
        i += order <= 0;
        j += order >= 0;
    }
    copy_values(to + count, a + i, a_count - i);
    count += a_count - i;
    copy_values(to + count, b + j, b_count - j);
    return count + b_count - j;
}

/* The sorts drop repeats, and return how many items are left. */
static size_t insertion_sort(value *items, size_t count) {
    size_t sorted = count > 0;
    for (size_t i = 1; i < count; i++) {
        value item = items[i];
        size_t at = sorted;
        int order = 1;
        while (at && (order = compare_inline(items[at - 1], item)) > 0)
            at--;
        if (!order)
            continue;
        for (size_t j = sorted++; j > at; j--)
            items[j] = items[j - 1];
        items[at] = item;
    }
    return sorted;
}

static size_t merge_sort(value *items, size_t count, value *scratch) {
    if (count <= INSERTION_SORT_MAX)
        return insertion_sort(items, count);
    value *second = items + count / 2;
    size_t first_count = merge_sort(items, count / 2, scratch);
    size_t second_count = merge_sort(second, count - count / 2, scratch);
    if (compare_inline(items[first_count - 1], second[0]) < 0) {
        copy_values(items + first_count, second, second_count);
        return first_count + second_count;
    }
    copy_values(scratch, items, first_count);
    return merge_distinct(scratch, first_count, second, second_count, items);
}

value set_of(value *members, size_t count) {
    value_spend(count);
    value *scratch = count > INSERTION_SORT_MAX ? nursery_values(count / 2) : NULL;
    return set_of_sorted(members, merge_sort(members, count, scratch));
}

bool set_is_interval(const struct object *set, int64_t *low, int64_t *high) {
    const struct object *members = members_of(set);
    if (set == &empty_set_object || !value_is_int(members->slots[0]))
        return false;
    *low = value_as_int(members->slots[0]);
    if (set->form == FORM_RANGE) {
        *high = value_as_int(set->slots[1]);
        return true;
    }
    size_t span = rope_count(members) - 1;
    value last = rope_at(members, span);
    if (!value_is_int(last))
        return false;
    *high = value_as_int(last);
    return (uint64_t)*high - (uint64_t)*low == span;
}

static bool range_contains(const struct object *range, value member) {
    if (!value_is_int(member))
        return false;
    int64_t integer = value_as_int(member);
    return integer >= value_as_int(range->slots[0]) && integer <= value_as_int(range->slots[1]);
}

bool set_locate(const struct object *set, value member, size_t *index) {
    if (set->form != FORM_RANGE)
        return rope_locate(members_of(set), member, index);
    if (range_contains(set, member)) {
        *index = (uint64_t)value_as_int(member) - (uint64_t)value_as_int(set->slots[0]);
        return true;
    }
    *index = value_compare(member, set->slots[0]) < 0 ? 0 : set_size_bound(value_of(set));
    return false;
}

bool set_contains(value set, value member) {
    const struct object *object = as_set(set);
    if (object->form == FORM_RANGE)
        return range_contains(object, member);
    if (object->form == FORM_LAZY_SET)
        return lazy_contains(object, member);
    size_t index;
    if (object->form == FORM_FLAT_SET) {
        for (size_t i = 0; i < object->width; i++)
            if (object->slots[i] == member)
                return true;
        if (!value_is_object(member))
            return false;
        if (is_text(object_of(member)))
            return find_text(object, object_of(member), &index);
    }
    return rope_locate(members_of(object), member, &index);
}

value set_insert_at(const struct object *enumerated, size_t index, value member) {
    size_t width = enumerated->width;
    if (enumerated->form == FORM_TREE_SET || width == FLAT_MAX)
        return set_of_rope(rope_insert(rope_from(members_of(enumerated)), index, member));
    struct object *set = object_new(FORM_FLAT_SET, width + 1, width + 1);
    copy_values(set->slots, enumerated->slots, index);
    set->slots[index] = member;
    copy_values(set->slots + index + 1, enumerated->slots + index, width - index);
    return value_of(set);
}

value set_remove_at(const struct object *enumerated, size_t index) {
    if (enumerated->form == FORM_TREE_SET)
        return set_of_rope(rope_remove(members_of(enumerated), index));
    size_t width = enumerated->width - 1U;
    if (!width)
        return VALUE_EMPTY_SET;
    struct object *set = object_new(FORM_FLAT_SET, width, width);
    copy_values(set->slots, enumerated->slots, index);
    copy_values(set->slots + index, enumerated->slots + index + 1, width - index);
    return value_of(set);
}

value set_insert(value set, value member) {
    const struct object *object = as_set(set);
    if (!is_enumerated(object))
        return set_union(set, set_singleton(member));
    size_t index;
    return set_locate(object, member, &index) ? set : set_insert_at(object, index, member);
}

value set_remove(value set, value member) {
    const struct object *object = as_set(set);
    if (!is_enumerated(object))
        return set_difference(set, set_singleton(member));
    size_t index;
    return set_locate(object, member, &index) ? set_remove_at(object, index) : set;
}
