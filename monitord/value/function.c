/* Functions. One on 1..n is a rope, except that a large one which came to that domain key by key
 * keeps its tree of keys, so that filling gaps in any order never rebuilds it. */
#include "value/print.h"
#include "value/rope.h"

static struct object *as_function(value v) {
    if (!value_is_function(v))
        value_fail_kind("a function", v);
    return object_of(v);
}

static bool starts_at_one(const struct object *keys) {
    int64_t low, high;
    return members_of(keys)->slots[0] == value_int(1) && set_is_interval(keys, &low, &high);
}

static struct object *flat_function(value flat_keys, const value *images) {
    size_t width = object_of(flat_keys)->width;
    struct object *function = object_new(FORM_FLAT_FUNCTION, width, width + 1);
    copy_values(function->slots, images, width);
    function->slots[width] = flat_keys;
    return function;
}

static value tree_function(value keys, const struct object *images) {
    struct object *function = object_new(FORM_TREE_FUNCTION, 0, 2);
    function->slots[0] = value_of(images);
    function->slots[1] = keys;
    return value_of(function);
}

value function_of(value domain, const value *images) {
    const struct object *keys = as_set(domain);
    if (keys->form == FORM_LAZY_SET)
        keys = object_of(domain = set_expand(domain));
    if (domain == VALUE_EMPTY_SET || starts_at_one(keys))
        return sequence_of(images, set_size(domain));
    if (keys->form == FORM_FLAT_SET)
        return value_of(flat_function(domain, images));
    if (set_size(domain) <= FLAT_MAX)
        return value_of(flat_function(set_expand(domain), images));
    return tree_function(domain, rope_of(images, set_size(domain)));
}

/* `keys` is enumerated, or a range. */
static value function_of_rope(value keys, const struct object *images) {
    if (!images->height)
        return function_of(keys, images->slots);
    if (value_has_form(keys, FORM_RANGE) && starts_at_one(object_of(keys)))
        return value_of(images);
    return tree_function(keys, images);
}

value function_of_pairs(const value *pairs, size_t pair_count) {
    value *scratch = nursery_values(pair_count);
    for (size_t i = 0; i < pair_count; i++)
        scratch[i] = pairs[2 * i];
    value domain = set_of(scratch, pair_count);
    for (size_t i = pair_count, index; i--;)
        if (set_locate(object_of(domain), pairs[2 * i], &index))
            scratch[index] = pairs[2 * i + 1];
    return function_of(domain, scratch);
}

static value rule_function(value domain, value captured, value exceptions, struct rule_code code) {
    struct object *function = object_new(FORM_RULE_FUNCTION, 0, RULE_WORDS);
    function->slots[RULE_DOMAIN] = domain;
    function->slots[RULE_CAPTURED] = captured;
    function->slots[RULE_EXCEPTIONS] = exceptions;
    *(struct rule_code *)(function->slots + RULE_SLOTS) = code;
    return value_of(function);
}

value function_lazy(value domain, struct value_rule rule) {
    return rule_function(value_of(as_set(domain)), rule.captured, VALUE_EMPTY_SEQUENCE,
                         (struct rule_code){rule.apply, rule.context});
}

static value rule_image(const struct object *function, value key) {
    value image = function_find(function->slots[RULE_EXCEPTIONS], key);
    const struct rule_code *code = rule_code_of(function);
    return image ? image : code->apply(code->context, function->slots[RULE_CAPTURED], key);
}

const struct object *build_function(value v) {
    const struct object *function = as_function(v);
    value domain = set_expand(function->slots[RULE_DOMAIN]);
    value *images = nursery_values(set_size(domain)), *next = images;
    struct value_iterator keys = set_iterate(domain);
    for (value key; (key = iterator_next(&keys));)
        *next++ = rule_image(function, key);
    return object_of(function_of(domain, images));
}

bool value_is_sequence(value v) {
    if (!value_is_object(v))
        return false;
    const struct object *object = object_of(v);
    return is_rope(object) ||
           (object->form == FORM_TREE_FUNCTION && starts_at_one(object_of(keys_of(object))));
}

bool value_is_record(value v) {
    if (!value_has_form(v, FORM_FLAT_FUNCTION) && !value_has_form(v, FORM_TREE_FUNCTION))
        return v == VALUE_EMPTY_SEQUENCE;
    const struct object *keys = members_of(object_of(keys_of(object_of(v))));
    return value_is_string(keys->slots[0]) && value_is_string(rope_at(keys, rope_count(keys) - 1));
}

value function_domain(value function) {
    const struct object *object = as_function(function);
    if (is_rope(object))
        return set_range(1, (int64_t)rope_count(object));
    return object->form == FORM_RULE_FUNCTION ? object->slots[RULE_DOMAIN] : keys_of(object);
}

size_t function_size(value function) {
    if (function_is_lazy(function))
        return set_size(function_domain(function));
    return rope_count(images_of(as_function(function)));
}

static void check_position(value function, size_t index) {
    if (index >= function_size(function))
        value_fail(FAILURE_DOMAIN, "%s has no key number %zu", value_brief(function), index + 1);
}

value function_key_at(value function, size_t index) {
    check_position(function, index);
    if (is_rope(object_of(function)))
        return value_int((int64_t)index + 1);
    return set_at(function_domain(function), index);
}

value function_image_at(value function, size_t index) {
    check_position(function, index);
    if (function_is_lazy(function))
        return rule_image(object_of(function), function_key_at(function, index));
    return rope_at(images_of(object_of(function)), index);
}

struct value_iterator function_iterate_images(value function) {
    return rope_iterate(images_of(as_built_function(function)));
}

/* Whether a built function has the key, and if so where. */
static inline bool find_key(const struct object *function, value key, size_t *index) {
    if (is_rope(function)) {
        *index = (key >> 1) - 1;
        return value_is_small_int(key) && *index < rope_count(function);
    }
    const struct object *keys = object_of(keys_of(function));
    if (function->form == FORM_FLAT_FUNCTION) {
        for (*index = 0; *index < keys->width; ++*index)
            if (keys->slots[*index] == key)
                return true;
        if (!value_is_object(key))
            return false;
        if (is_text(object_of(key)))
            return find_text(keys, object_of(key), index);
    }
    return set_locate(keys, key, index);
}

/* Apart, so that indexing a long sequence saves no registers. */
__attribute__((noinline)) static value search_keys(const struct object *object, value key) {
    if (object->form == FORM_RULE_FUNCTION)
        return set_contains(object->slots[RULE_DOMAIN], key) ? rule_image(object, key) : VALUE_NONE;
    size_t index;
    return find_key(object, key, &index) ? rope_at(images_of(object), index) : VALUE_NONE;
}

value function_search(value function, value key) {
    const struct object *object = as_function(function);
    if (object->form == FORM_BRANCH && value_is_small_int(key) &&
        (key >> 1) - 1 < rope_count(object))
        return rope_at(object, (key >> 1) - 1);
    return search_keys(object, key);
}

/* A record's values are not shown, since IOEnv's may be secret. */
void function_fail_domain(value function, value key) {
    if (value_is_sequence(function))
        value_fail(FAILURE_DOMAIN, "the index %s is outside the domain 1..%zu of the sequence %s",
                   value_brief(key), function_size(function), value_brief(function));
    value_fail(FAILURE_DOMAIN, "%s is outside the domain of the %s, which is %s", value_brief(key),
               value_is_record(function) ? "record" : "function",
               value_brief(function_domain(function)));
}

static value replace_image(const struct object *function, size_t index, value image) {
    const struct object *images = images_of(function);
    if (rope_at(images, index) == image)
        return value_of(function);
    if (function->form == FORM_FLAT_FUNCTION) {
        struct object *copy = flat_function(keys_of(function), function->slots);
        copy->slots[index] = image;
        return value_of(copy);
    }
    images = rope_replace(images, index, image);
    return is_rope(function) ? value_of(images) : tree_function(keys_of(function), images);
}

value function_except(value function, value key, value image) {
    const struct object *object = as_function(function);
    size_t index;
    if (object->form != FORM_RULE_FUNCTION)
        return find_key(object, key, &index) ? replace_image(object, index, image) : function;
    if (!set_contains(object->slots[RULE_DOMAIN], key))
        return function;
    return rule_function(object->slots[RULE_DOMAIN], object->slots[RULE_CAPTURED],
                         function_put(object->slots[RULE_EXCEPTIONS], key, image),
                         *rule_code_of(object));
}

value function_put(value function, value key, value image) {
    const struct object *object = as_function(function);
    if (object->form == FORM_RULE_FUNCTION) {
        value domain = object->slots[RULE_DOMAIN];
        return rule_function(set_contains(domain, key) ? domain : set_insert(domain, key),
                             object->slots[RULE_CAPTURED],
                             function_put(object->slots[RULE_EXCEPTIONS], key, image),
                             *rule_code_of(object));
    }
    value keys = function_domain(function);
    size_t index;
    if (set_locate(object_of(keys), key, &index))
        return replace_image(object, index, image);
    keys = is_enumerated(object_of(keys)) ? set_insert_at(object_of(keys), index, key)
                                          : value_settle(set_insert(keys, key));
    return function_of_rope(keys, rope_insert(rope_from(images_of(object)), index, image));
}

value function_remove(value function, value key) {
    const struct object *object = as_built_function(function);
    size_t index;
    if (!find_key(object, key, &index))
        return function;
    value keys = function_domain(value_of(object));
    keys = is_enumerated(object_of(keys)) ? set_remove_at(object_of(keys), index)
                                          : value_settle(set_remove(keys, key));
    return function_of_rope(keys, rope_remove(images_of(object), index));
}

/* Puts each pair of `few` into `many`. */
static value merge_into(value many, value few, bool few_wins) {
    struct value_iterator keys = set_iterate(function_domain(few));
    struct value_iterator images = function_iterate_images(few);
    for (value key; (key = iterator_next(&keys));) {
        value image = iterator_next(&images);
        if (few_wins || !set_contains(function_domain(many), key))
            many = function_put(many, key, image);
    }
    return many;
}

static bool is_much_smaller(value a, value b) {
    if (function_is_lazy(a) || function_is_lazy(b))
        return !function_is_lazy(a);
    return function_size(a) <= 1 + function_size(b) / 32;
}

value function_merge(value first, value second) {
    if (is_much_smaller(value_of(as_function(second)), value_of(as_function(first))))
        return merge_into(first, second, false);
    if (is_much_smaller(first, second))
        return merge_into(second, first, true);
    value domain = value_settle(set_union(function_domain(first), function_domain(second)));
    check_built_size(set_size(domain));
    value *images = nursery_values(set_size(domain)), *next = images;
    struct value_iterator keys = set_iterate(domain);
    for (value key; (key = iterator_next(&keys));) {
        value image = function_find(first, key);
        *next++ = image ? image : function_find(second, key);
    }
    return function_of(domain, images);
}
