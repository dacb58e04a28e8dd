/* Equality and order. Where descriptions cannot settle them, these fail rather than guess. */
#include "value/diff.h"
#include "value/lazy.h"
#include "value/print.h"
#include "value/rope.h"

static _Noreturn void fail_undecided(value a, value b) {
    value_fail(FAILURE_INFINITE, "cannot tell whether %s and %s are equal without enumerating them",
               value_brief(a), value_brief(b));
}

static int compare_texts(value a, value b) {
    struct string_buffer a_buffer, b_buffer;
    size_t a_length, b_length;
    const char *a_bytes = value_bytes(a, &a_buffer, &a_length);
    const char *b_bytes = value_bytes(b, &b_buffer, &b_length);
    int order = memcmp(a_bytes, b_bytes, a_length < b_length ? a_length : b_length);
    return order ? order : compare_numbers(a_length, b_length);
}

static inline int compare_items(const value *a, const value *b, size_t count) {
    size_t i = 0;
    int order = 0;
    descend();
    for (; i < count && !order; i++)
        order = a[i] == b[i] ? 0 : compare_inline(a[i], b[i]);
    ascend();
    value_spend(i);
    return order;
}

static int compare_ropes(const struct object *a, const struct object *b) {
    size_t count = rope_count(a);
    if (count != rope_count(b))
        return compare_numbers(count, rope_count(b));
    if (!a->height)
        return compare_items(a->slots, b->slots, count);
    descend();
    size_t run = rope_common_run(a, 0, b, 0, count);
    int order = run == count ? 0 : value_compare(rope_at(a, run), rope_at(b, run));
    ascend();
    return order;
}

/* The two have the same size. */
static int compare_members(value a, value b) {
    struct value_iterator first = set_iterate(a), second = set_iterate(b);
    for (value member; (member = iterator_next(&first));) {
        int order = compare_inline(member, iterator_next(&second));
        if (order)
            return order;
    }
    return 0;
}

/* Infinite sets of these shapes are equal only if their descriptions are, except that a set of
 * functions may also be written as a product. */
static int compare_infinite(value a, value b) {
    enum set_shape a_shape = set_shape(a), b_shape = set_shape(b);
    if (!set_is_infinite(a) || !set_is_infinite(b) || a_shape > SET_PRODUCT ||
        b_shape > SET_PRODUCT ||
        (a_shape != b_shape && a_shape >= SET_FUNCTIONS && b_shape >= SET_FUNCTIONS))
        fail_undecided(a, b);
    if (a_shape != b_shape)
        return compare_numbers(a_shape, b_shape);
    return compare_items(object_of(a)->slots, object_of(b)->slots, shape_arity(a_shape));
}

static bool is_surely_smaller(struct extent a, struct extent b) {
    return a.most < b.least || (a.finite && b.infinite) ||
           (a.roughly > 0 && a.roughly * 1.001 < b.roughly);
}

static int compare_lazy_sets(value a, value b) {
    const struct object *x = object_of(a), *y = object_of(b);
    struct extent first = set_extent(a), second = set_extent(b);
    if (is_surely_smaller(first, second))
        return -1;
    if (is_surely_smaller(second, first))
        return 1;
    int64_t a_low, b_low, high;
    if (x->form != FORM_LAZY_SET && y->form != FORM_LAZY_SET && first.most < UINT64_MAX &&
        set_is_interval(x, &a_low, &high) && set_is_interval(y, &b_low, &high))
        return (a_low > b_low) - (a_low < b_low);
    if (x->form == FORM_LAZY_SET && y->form == FORM_LAZY_SET && lazy_alike(x, y))
        return 0;
    if (x->form == FORM_RANGE && y->form == FORM_RANGE && !compare_items(x->slots, y->slots, 2))
        return 0;
    if (!first.finite || !second.finite)
        return compare_infinite(a, b);
    int order = compare_numbers(set_size(a), set_size(b));
    return order ? order : compare_members(a, b);
}

static int compare_sets(const struct object *a, const struct object *b) {
    if (is_enumerated(a) && is_enumerated(b))
        return compare_ropes(members_of(a), members_of(b));
    descend();
    int order = compare_lazy_sets(value_of(a), value_of(b));
    ascend();
    return order;
}

static int compare_built_functions(const struct object *a, const struct object *b) {
    if (!is_rope(a) || !is_rope(b)) {
        int order = compare_inline(function_domain(value_of(a)), function_domain(value_of(b)));
        if (order)
            return order;
    }
    return compare_ropes(images_of(a), images_of(b));
}

static bool have_one_rule(const struct object *a, const struct object *b) {
    if (a->form != b->form || !same_code(rule_code_of(a), rule_code_of(b)))
        return false;
    value x = a->slots[RULE_CAPTURED], y = b->slots[RULE_CAPTURED];
    return x == y || (x && y && value_equal(x, y));
}

struct comparison {
    value a, b;
    int order;
};

static bool compare_images(void *context, value key, value before, value after) {
    (void)before, (void)after;
    struct comparison *functions = context;
    functions->order =
        value_compare(function_apply(functions->a, key), function_apply(functions->b, key));
    return !functions->order;
}

/* Two functions of one rule can differ only where their exceptions do. */
static int compare_exceptions(value a, value b) {
    struct comparison functions = {a, b, 0};
    value_diff(object_of(a)->slots[RULE_EXCEPTIONS], object_of(b)->slots[RULE_EXCEPTIONS],
               compare_images, &functions);
    return functions.order;
}

static int compare_lazy_functions(value a, value b) {
    int order = value_compare(function_domain(a), function_domain(b));
    if (order)
        return order;
    if (have_one_rule(object_of(a), object_of(b)))
        return compare_exceptions(a, b);
    if (!set_is_finite(function_domain(a)))
        fail_undecided(a, b);
    return compare_built_functions(as_built_function(a), as_built_function(b));
}

static int compare_functions(value a, value b) {
    if (!function_is_lazy(a) && !function_is_lazy(b))
        return compare_built_functions(object_of(a), object_of(b));
    descend();
    int order = compare_lazy_functions(a, b);
    ascend();
    return order;
}

/* Apart, so that the common cases in value_compare stay short. */
__attribute__((noinline)) static int compare_any(value a, value b) {
    if (value_is_function(a) && value_is_function(b))
        return compare_functions(a, b);
    if (value_is_set(a) && value_is_set(b))
        return compare_sets(object_of(a), object_of(b));
    enum value_kind kind = value_kind(a);
    if (kind != value_kind(b))
        return compare_numbers(kind, value_kind(b));
    if (kind == VALUE_INT)
        return (value_as_int(a) > value_as_int(b)) - (value_as_int(a) < value_as_int(b));
    return kind == VALUE_BOOL ? compare_numbers(a, b) : compare_texts(a, b);
}

static bool is_flat(const struct object *object) {
    return object->form == FORM_LEAF || object->form == FORM_FLAT_FUNCTION ||
           object->form == FORM_FLAT_SET;
}

int value_compare(value a, value b) {
    if (a == b)
        return 0;
    const struct object *x = object_of(a), *y = object_of(b);
    if (((a | b) & TAG_MASK) || x->form != y->form || !is_flat(x))
        return compare_any(a, b);
    if (x->width != y->width)
        return compare_numbers(x->width, y->width);
    if (x->form == FORM_FLAT_FUNCTION && keys_of(x) != keys_of(y)) {
        int order = value_compare(keys_of(x), keys_of(y));
        if (order)
            return order;
    }
    return compare_items(x->slots, y->slots, x->width);
}

static bool slots_equal(const struct object *a, const struct object *b, size_t count) {
    size_t i = 0;
    value_spend(count);
    descend();
    while (i < count && value_equal(a->slots[i], b->slots[i]))
        i++;
    ascend();
    return i == count;
}

bool objects_equal(value a, value b) {
    if (!a || !b)
        return false;
    const struct object *x = object_of(a), *y = object_of(b);
    if (is_text(x))
        return equals_text(y, x);
    if (x->form != y->form)
        return !(is_flat(x) && is_flat(y)) && !value_compare(a, b);
    if (x->hash && y->hash && x->hash != y->hash)
        return false;
    if (!is_flat(x))
        return !value_compare(a, b);
    return x->width == y->width &&
           slots_equal(x, y, x->width + (size_t)(x->form == FORM_FLAT_FUNCTION));
}
