/* Membership in a lazy set, read off its description. */
#include "value/lazy.h"
#include "value/rope.h"

static bool images_within(value function, value set) {
    struct value_iterator images = function_iterate_images(function);
    for (value image; (image = iterator_next(&images));)
        if (!set_contains(set, image))
            return false;
    return true;
}

static bool has_domain(value v, value domain) {
    if (!value_is_function(v))
        return false;
    if (is_rope(object_of(v)) && value_has_form(domain, FORM_RANGE))
        return object_of(domain)->slots[0] == value_int(1) &&
               object_of(domain)->slots[1] == value_int((int64_t)rope_count(object_of(v)));
    return value_equal(function_domain(v), domain);
}

static bool product_contains(value sets, value member) {
    if (value_has_form(sets, FORM_LEAF) && value_has_form(member, FORM_LEAF)) {
        if (object_of(sets)->width != object_of(member)->width)
            return false;
    } else if (!has_domain(member, function_domain(sets))) {
        return false;
    }
    struct value_iterator factors = function_iterate_images(sets);
    struct value_iterator images = function_iterate_images(member);
    for (value factor; (factor = iterator_next(&factors));)
        if (!set_contains(factor, iterator_next(&images)))
            return false;
    return true;
}

static bool sequences_contain(value items, value member) {
    if (function_is_lazy(member) && !set_is_infinite(function_domain(member)))
        member = value_of(as_built_function(member));
    return value_is_sequence(member) && images_within(member, items);
}

static bool described_contains(const struct lazy *lazy, value first, value second, value member) {
    switch (lazy->shape) {
    case SET_SEQUENCES:
        return sequences_contain(first, member);
    case SET_SUBSETS:
        return value_is_set(member) && set_is_subset(member, first);
    case SET_FUNCTIONS:
        return has_domain(member, first) && images_within(member, second);
    case SET_PRODUCT:
        return product_contains(first, member);
    case SET_UNION:
        return set_contains(first, member) || set_contains(second, member);
    case SET_INTERSECTION:
        return set_contains(first, member) && set_contains(second, member);
    case SET_DIFFERENCE:
        return set_contains(first, member) && !set_contains(second, member);
    default:
        return set_contains(first, member) &&
               value_as_bool(lazy->code.apply(lazy->code.context, second, member));
    }
}

bool lazy_contains(const struct object *set, value member) {
    const struct lazy *lazy = lazy_of(set);
    if (lazy->shape == SET_NATURALS)
        return value_is_int(member) && value_as_int(member) >= 0;
    if (lazy->shape == SET_INTEGERS)
        return value_is_int(member);
    if (lazy->shape == SET_STRINGS)
        return value_is_string(member);
    value_spend(1);
    descend();
    bool contains = described_contains(lazy, set->slots[0], set->slots[1], member);
    ascend();
    return contains;
}
