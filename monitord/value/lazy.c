/* Describing lazy sets, and what a description says of a set's size. */
#include "value/lazy.h"

static const struct extent ENDLESS = {UINT64_MAX, UINT64_MAX, .infinite = true};

static uint64_t add(uint64_t a, uint64_t b) {
    return a + b < a ? UINT64_MAX : a + b;
}

static uint64_t multiply(uint64_t a, uint64_t b) {
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) ? UINT64_MAX : product;
}

static uint64_t power(uint64_t base, uint64_t exponent) {
    uint64_t result = 1;
    for (; exponent; exponent >>= 1, base = multiply(base, base))
        if (exponent & 1)
            result = multiply(result, base);
    return result;
}

static double rough_power(double base, struct extent exponent) {
    if (!exponent.finite || exponent.least != exponent.most || exponent.most == UINT64_MAX)
        return 0;
    double result = 1;
    for (uint64_t bits = exponent.most; bits; bits >>= 1, base *= base)
        if (bits & 1)
            result *= base;
    return result;
}

static struct extent exactly(uint64_t size) {
    return (struct extent){size, size, .finite = true,
                           .roughly = size < UINT64_MAX ? (double)size : 0};
}

struct extent set_extent(value set) {
    const struct object *object = as_set(set);
    if (object->form == FORM_LAZY_SET)
        return lazy_of(object)->extent;
    if (object->form != FORM_RANGE)
        return exactly(set_size(set));
    uint64_t span =
        (uint64_t)value_as_int(object->slots[1]) - (uint64_t)value_as_int(object->slots[0]);
    return exactly(add(span, 1));
}

static value describe(struct lazy lazy, value first, value second) {
    struct object *set = object_new(FORM_LAZY_SET, 0, LAZY_WORDS);
    set->slots[0] = first;
    set->slots[1] = second;
    set->slots[LAZY_EXPANSION] = VALUE_NONE;
    *(struct lazy *)(set->slots + LAZY_SLOTS) = lazy;
    return value_of(set);
}

static value plain(enum set_shape shape, struct extent extent, value first, value second) {
    return describe((struct lazy){.shape = shape, .extent = extent}, first, second);
}

value set_range(int64_t low, int64_t high) {
    if (low > high)
        return VALUE_EMPTY_SET;
    struct object *range = object_new(FORM_RANGE, 0, 2);
    range->slots[0] = value_int(low);
    range->slots[1] = value_int(high);
    return value_of(range);
}

value set_naturals(void) {
    return plain(SET_NATURALS, ENDLESS, VALUE_NONE, VALUE_NONE);
}

value set_integers(void) {
    return plain(SET_INTEGERS, ENDLESS, VALUE_NONE, VALUE_NONE);
}

value set_strings(void) {
    return plain(SET_STRINGS, ENDLESS, VALUE_NONE, VALUE_NONE);
}

value set_sequences(value items) {
    struct extent extent = set_extent(items);
    if (!extent.least && extent.finite && set_is_empty(items))
        return set_singleton(VALUE_EMPTY_SEQUENCE);
    bool has_items = extent.least || extent.finite;
    return plain(SET_SEQUENCES, has_items ? ENDLESS : (struct extent){1, .most = UINT64_MAX}, items,
                 VALUE_NONE);
}

value set_subsets(value base) {
    struct extent extent = set_extent(base);
    extent.roughly = rough_power(2, extent);
    extent.least = power(2, extent.least);
    extent.most = power(2, extent.most);
    return plain(SET_SUBSETS, extent, base, VALUE_NONE);
}

value set_functions(value domain, value range) {
    struct extent keys = set_extent(domain), images = set_extent(range);
    if (!keys.most)
        return set_singleton(VALUE_EMPTY_SEQUENCE);
    if (!images.most && keys.least)
        return VALUE_EMPTY_SET;
    struct extent extent = {
        .least = images.least ? power(images.least, keys.least) : 0,
        .most = images.most ? power(images.most, keys.most) : 1,
        .finite = keys.finite && images.finite,
        .infinite = (images.infinite && keys.least) || (keys.infinite && images.least > 1),
        .roughly = rough_power(images.roughly, keys),
    };
    return plain(SET_FUNCTIONS, extent, domain, range);
}

value set_product(value sets) {
    struct extent extent = exactly(1);
    sets = value_of(as_built_function(sets));
    struct value_iterator factors = function_iterate_images(sets);
    for (value factor; (factor = iterator_next(&factors));) {
        struct extent part = set_extent(factor);
        extent.least = multiply(extent.least, part.least);
        extent.most = multiply(extent.most, part.most);
        extent.roughly = part.roughly ? extent.roughly * part.roughly : 0;
        extent.finite &= part.finite;
        extent.infinite |= part.infinite;
    }
    if (!extent.most)
        return VALUE_EMPTY_SET;
    extent.infinite &= extent.least > 0;
    return plain(SET_PRODUCT, extent, sets, VALUE_NONE);
}

value set_filter(value base, struct value_rule rule) {
    struct extent extent = set_extent(base);
    extent.least = 0;
    extent.infinite = false;
    extent.roughly = 0;
    return describe((struct lazy){extent, {rule.apply, rule.context}, .shape = SET_FILTER}, base,
                    rule.captured);
}

static struct extent combined_extent(enum set_shape shape, struct extent a, struct extent b) {
    if (shape == SET_UNION)
        return (struct extent){a.least > b.least ? a.least : b.least, add(a.most, b.most),
                               a.finite && b.finite, .infinite = a.infinite || b.infinite};
    if (shape == SET_INTERSECTION)
        return (struct extent){0, a.most < b.most ? a.most : b.most,
                               .finite = a.finite || b.finite};
    if (a.infinite && b.finite)
        return ENDLESS;
    return (struct extent){a.least > b.most ? a.least - b.most : 0, a.most, .finite = a.finite};
}

static unsigned chain_of(value set) {
    return value_has_form(set, FORM_LAZY_SET) ? lazy_of(object_of(set))->chain : 0;
}

value lazy_combine(enum set_shape shape, value a, value b) {
    struct lazy lazy = {.extent = combined_extent(shape, set_extent(a), set_extent(b)),
                        .shape = shape,
                        .chain = 1 + (chain_of(a) > chain_of(b) ? chain_of(a) : chain_of(b))};
    return describe(lazy, a, b);
}

size_t shape_arity(enum set_shape shape) {
    static const uint8_t arities[] = {
        [SET_RANGE] = 2,        [SET_SEQUENCES] = 1,  [SET_SUBSETS] = 1,
        [SET_FUNCTIONS] = 2,    [SET_PRODUCT] = 1,    [SET_UNION] = 2,
        [SET_INTERSECTION] = 2, [SET_DIFFERENCE] = 2, [SET_FILTER] = 1,
    };
    return arities[shape];
}

enum set_shape set_shape(value set) {
    const struct object *object = as_set(set);
    if (object->form == FORM_LAZY_SET)
        return lazy_of(object)->shape;
    return object->form == FORM_RANGE ? SET_RANGE : SET_ENUMERATED;
}

value set_part(value set, size_t index) {
    return index < shape_arity(set_shape(set)) ? object_of(set)->slots[index] : VALUE_NONE;
}

bool set_is_finite(value set) {
    return as_set(set)->form != FORM_LAZY_SET || lazy_of(object_of(set))->extent.finite;
}

bool set_is_infinite(value set) {
    return as_set(set)->form == FORM_LAZY_SET && lazy_of(object_of(set))->extent.infinite;
}

uint64_t set_size_bound(value set) {
    struct extent extent = set_extent(set);
    return extent.finite ? extent.most : UINT64_MAX;
}

static bool parts_equal(value a, value b) {
    return a == b || (a && b && value_equal(a, b));
}

bool lazy_alike(const struct object *a, const struct object *b) {
    return lazy_of(a)->shape == lazy_of(b)->shape &&
           same_code(&lazy_of(a)->code, &lazy_of(b)->code) &&
           parts_equal(a->slots[0], b->slots[0]) && parts_equal(a->slots[1], b->slots[1]);
}
