/* Functions. A function is its domain and its images in the order of their keys, so DOMAIN is free
 * and functions share their domains. One on 1..n is a sequence (sequence.h), and one on strings is
 * a record. Changing one key of a large function costs O(log n), and shares the rest. */
#pragma once

#include "value/set.h"

/* `images` has one value for each member of the finite `domain`, in the order of set_iterate. For
 * a record, keep the set of its field names, and give the fields in that order. */
value function_of(value domain, const value *images);
/* `pairs` is key, image, key, image, in any order. Of equal keys the first counts. */
value function_of_pairs(const value *pairs, size_t pair_count);
/* [x \in domain |-> rule(x)], for a domain that cannot be enumerated. It can be applied and
 * changed by function_except. */
value function_lazy(value domain, struct value_rule rule);

static inline bool function_is_lazy(value function) {
    return value_has_form(function, FORM_RULE_FUNCTION);
}

/* A function whose keys are all strings; the empty one counts. Cannot fail. */
bool value_is_record(value v);

value function_domain(value function);
size_t function_size(value function);
/* The key and the image with `index` keys before them. */
value function_key_at(value function, size_t index);
value function_image_at(value function, size_t index);
struct value_iterator function_iterate_images(value function);

value function_search(value function, value key);
_Noreturn void function_fail_domain(value function, value key);

/* The image, or VALUE_NONE outside the domain. A field name longer than 7 bytes is found fastest
 * when it is the very word from which the record was made. */
static inline value function_find(value function, value key) {
    if (value_is_object(function)) {
        const struct object *object = object_of(function);
        if (object->form == FORM_LEAF && value_is_small_int(key) && (key >> 1) - 1 < object->width)
            return object->slots[(key >> 1) - 1];
        if (object->form == FORM_FLAT_FUNCTION) {
            const value *keys = object_of(object->slots[object->width])->slots;
            for (size_t i = 0; i < object->width; i++)
                if (keys[i] == key)
                    return object->slots[i];
        }
    }
    return function_search(function, key);
}

static inline value function_apply(value function, value key) {
    value image = function_find(function, key);
    if (!image)
        function_fail_domain(function, key);
    return image;
}

/* [function EXCEPT ![key] = image]: the same function if the key is outside its domain. */
value function_except(value function, value key, value image);
/* (key :> image) @@ function */
value function_put(value function, value key, value image);
/* The function without that key, if it has it. */
value function_remove(value function, value key);
/* first @@ second */
value function_merge(value first, value second);
