#include "value/rope.h"

static const struct object *rope_in_function(value v) {
    value built = function_is_lazy(v) ? value_of(as_built_function(v)) : v;
    if (!value_is_sequence(built))
        value_fail_kind("a sequence", v);
    return images_of(object_of(built));
}

static inline const struct object *as_rope(value v) {
    return value_is_object(v) && is_rope(object_of(v)) ? object_of(v) : rope_in_function(v);
}

static const struct object *rope_with_index(value sequence, size_t index) {
    const struct object *rope = as_rope(sequence);
    if (index >= rope_count(rope))
        function_fail_domain(value_of(rope), value_int((int64_t)(index + 1)));
    return rope;
}

value sequence_of(const value *items, size_t count) {
    return value_of(rope_of(items, count));
}

size_t sequence_length(value sequence) {
    return rope_count(as_rope(sequence));
}

value sequence_at(value sequence, size_t index) {
    return rope_at(rope_with_index(sequence, index), index);
}

value sequence_slice(value sequence, size_t start, size_t end) {
    const struct object *rope =
        start < end ? rope_with_index(sequence, end - 1) : as_rope(sequence);
    return value_of(rope_slice(rope, start, end));
}

value sequence_tail(value sequence) {
    const struct object *rope = as_rope(sequence);
    if (!rope->width)
        value_fail(FAILURE_DOMAIN, "Tail is applied to the empty sequence");
    return value_of(rope->height ? rope_remove(rope, 0)
                                 : rope_of(rope->slots + 1, rope->width - 1U));
}

value sequence_append(value sequence, value item) {
    const struct object *rope = as_rope(sequence);
    return value_of(rope_insert(rope, rope_count(rope), item));
}

value sequence_concat(value first, value second) {
    const struct object *left = as_rope(first), *right = as_rope(second);
    if (rope_count(right) == 1)
        return value_of(rope_insert(left, rope_count(left), right->slots[0]));
    return value_of(rope_concat(left, right));
}

struct value_iterator sequence_iterate(value sequence) {
    return rope_iterate(as_rope(sequence));
}

size_t sequence_common_run(value a, size_t a_start, value b, size_t b_start) {
    const struct object *first = as_rope(a), *second = as_rope(b);
    if (a_start >= rope_count(first) || b_start >= rope_count(second))
        return 0;
    size_t a_left = rope_count(first) - a_start, b_left = rope_count(second) - b_start;
    return rope_common_run(first, a_start, second, b_start, a_left < b_left ? a_left : b_left);
}
