/* Renaming model values, for symmetry. */
#include "value/rope.h"

static inline value permute_item(value item, value permutation) {
    if (!(item & TAG_MASK))
        return value_permute(item, permutation);
    value image = (item & TAG_MASK) == TAG_MODEL ? function_find(permutation, item) : VALUE_NONE;
    return image ? image : item;
}

static value *items_copy(const struct object *rope) {
    value *items = nursery_values(rope_count(rope));
    rope_copy_out(rope, items);
    return items;
}

/* The items permuted, in their old order; NULL if none changes. */
static value *permute_items(const struct object *rope, value permutation) {
    size_t count = rope_count(rope), at = 0;
    const value *items = rope->height ? items_copy(rope) : rope->slots;
    value image = VALUE_NONE;
    value_spend(count);
    while (at < count && (image = permute_item(items[at], permutation)) == items[at])
        at++;
    if (at == count)
        return NULL;
    value *images = nursery_values(count);
    copy_values(images, items, at);
    for (images[at++] = image; at < count; at++)
        images[at] = permute_item(items[at], permutation);
    return images;
}

static value permute_set(value set, value permutation) {
    if (value_has_form(set, FORM_RANGE) || !set_is_finite(set))
        return set;
    const struct object *members = members_of(object_of(set_expand(set)));
    value *items = permute_items(members, permutation);
    return items ? set_of(items, rope_count(members)) : set;
}

/* Sorts the new keys, and moves each image to where its key went. */
static value rekey(value old_domain, const value *keys, const value *images, size_t count) {
    value *scratch = nursery_values(count);
    size_t index, found = 0;
    while (found < count && set_locate(object_of(old_domain), keys[found], &index))
        scratch[index] = images[found++];
    if (found == count)
        return function_of(old_domain, scratch);
    value *pairs = nursery_values(2 * count);
    for (size_t i = 0; i < count; i++) {
        pairs[2 * i] = keys[i];
        pairs[2 * i + 1] = images[i];
    }
    return function_of_pairs(pairs, count);
}

static value permute_function(const struct object *function, value permutation) {
    const struct object *rope = images_of(function);
    size_t count = rope_count(rope);
    value *images = permute_items(rope, permutation);
    if (is_rope(function))
        return images ? sequence_of(images, count) : value_of(function);
    const struct object *domain = object_of(keys_of(function));
    bool is_fixed = domain->form == FORM_RANGE || value_is_record(value_of(function));
    value *keys = is_fixed ? NULL : permute_items(members_of(domain), permutation);
    if (!keys)
        return images ? function_of(value_of(domain), images) : value_of(function);
    return rekey(value_of(domain), keys, images ? images : items_copy(rope), count);
}

value value_permute(value v, value permutation) {
    if (value_is_model(v)) {
        value image = function_find(permutation, v);
        return image && !value_equal(image, v) ? image : v;
    }
    if (!value_is_set(v) && !value_is_function(v))
        return v;
    descend();
    value image = value_is_set(v) ? permute_set(v, permutation)
                                  : permute_function(as_built_function(v), permutation);
    ascend();
    return image;
}
