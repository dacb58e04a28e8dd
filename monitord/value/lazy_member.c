/* Membership in a lazy set, read off its description. */
#include "value/lazy.h"
#include "value/rope.h"

static bool has_domain(value v, value domain) {
    if (!value_is_function(v))
        return false;
    if (is_rope(object_of(v)) && value_has_form(domain, FORM_RANGE))
        return object_of(domain)->slots[0] == value_int(1) &&
               object_of(domain)->slots[1] == value_int((int64_t)rope_count(object_of(v)));
    return value_equal(function_domain(v), domain);
}

static bool product_contains(value sets, value member) {
    const struct object *factors = object_of(sets);
    if (is_rope(factors) ? !value_is_sequence(member) && !function_is_lazy(member)
                         : !has_domain(member, keys_of(factors)))
        return false;
    if (function_is_lazy(member) && !has_domain(member, function_domain(sets)))
        return false;
    const struct object *images = images_of(as_built_function(member));
    factors = images_of(factors);
    if (rope_count(images) != rope_count(factors))
        return false;
    for (size_t i = 0; i < rope_count(factors); i++)
        if (!set_contains(rope_at(factors, i), rope_at(images, i)))
            return false;
    return true;
}

static bool sequences_contain(value items, value member) {
    if (function_is_lazy(member) && !set_is_infinite(function_domain(member)))
        member = value_of(as_built_function(member));
    return value_is_sequence(member) && rope_within(images_of(object_of(member)), items);
}

static bool described_contains(const struct lazy *lazy, value first, value second, value member) {
    switch (lazy->shape) {
    case SET_SEQUENCES:
        return sequences_contain(first, member);
    case SET_SUBSETS:
        return value_is_set(member) && set_is_subset(member, first);
    case SET_FUNCTIONS:
        return has_domain(member, first) &&
               rope_within(images_of(as_built_function(member)), second);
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
