/* Whether all of a rope's items are in a set: the heart of a type invariant, which is asked of
 * every state. A branch remembers which of its children were found within the last set asked about,
 * and passes that on to its copies, so only the changed leaves of a large collection are read
 * again. */
#include "base/hash.h"
#include "value/lazy.h"
#include "value/rope.h"

static uint64_t fingerprint(value set);

static uint64_t mix(uint64_t so_far, uint64_t part) {
    return so_far && part ? hash_pair(so_far, part) : 0;
}

static uint64_t description_fingerprint(const struct object *set) {
    enum set_shape shape = lazy_of(set)->shape;
    uint64_t result = shape == SET_FILTER ? 0 : hash_word(shape);
    if (shape != SET_PRODUCT) {
        for (size_t i = 0; i < shape_arity(shape); i++)
            result = mix(result, fingerprint(set->slots[i]));
        return result;
    }
    struct value_iterator factors = function_iterate_images(set->slots[0]);
    for (value factor; (factor = iterator_next(&factors));)
        result = mix(result, fingerprint(factor));
    return mix(result, value_hash(function_domain(set->slots[0])));
}

/* Identifies a set without enumerating it. 0 for one that involves a filter. */
static uint64_t fingerprint(value set) {
    if (as_set(set)->form != FORM_LAZY_SET)
        return value_hash(set);
    struct lazy *lazy = (struct lazy *)lazy_of(object_of(set));
    if (!lazy->fingerprint) {
        descend();
        lazy->fingerprint = description_fingerprint(object_of(set));
        ascend();
    }
    return lazy->fingerprint;
}

static bool leaf_within(const struct object *leaf, value set) {
    value_spend(leaf->width);
    value previous = VALUE_NONE;
    for (size_t i = 0; i < leaf->width; previous = leaf->slots[i++])
        if (leaf->slots[i] != previous && !set_contains(set, leaf->slots[i]))
            return false;
    return true;
}

/* The memo is written last, since asking about an item may ask about this very branch again. */
static bool node_within(const struct object *node, value set, uint64_t print) {
    if (!node->height)
        return leaf_within(node, set);
    struct branch_memo *memo = branch_memo(node);
    uint64_t known = print && memo->within == print ? memo->children_within : 0;
    uint64_t all = ((uint64_t)1 << node->width) - 1;
    for (uint64_t rest = all & ~known; rest; rest &= rest - 1)
        if (!node_within(rope_child(node, (size_t)__builtin_ctzll(rest)), set, print))
            return false;
    memo->within = print;
    memo->children_within = all;
    return true;
}

bool rope_within(const struct object *rope, value set) {
    return rope->height ? node_within(rope, set, fingerprint(set)) : leaf_within(rope, set);
}
