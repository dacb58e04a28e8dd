/* The representative is the image whose variables' hashes come first in dictionary order. Each
 * variable thus narrows the candidates, and few permutations reach the later ones. */
#include "explore/symmetry.h"

#include "base/hash.h"
#include "value/function.h"
#include "value/print.h"

enum { MAX_GROUP = 1 << 19, MEMORY_COUNT = 1 << 20 };

/* Values recur from state to state, so the hashes of their images are remembered. */
struct permuted_hash {
    uint64_t key, hash;
};

static void check_permutation(value permutation) {
    bool is_valid = value_is_function(permutation);
    value images = VALUE_EMPTY_SET;
    for (size_t i = 0; is_valid && i < function_size(permutation); i++) {
        is_valid = value_is_model(function_key_at(permutation, i));
        images = set_insert(images, function_image_at(permutation, i));
    }
    if (!is_valid || !value_equal(images, function_domain(permutation)))
        value_fail(FAILURE_MODEL,
                   "SYMMETRY must be a set of permutations of model values, not of %s",
                   value_brief(permutation));
}

static value identity_on_all(value permutations) {
    value identity = VALUE_EMPTY_SEQUENCE;
    struct value_iterator each = set_iterate(permutations);
    for (value permutation; (permutation = iterator_next(&each));) {
        check_permutation(permutation);
        for (size_t i = 0; i < function_size(permutation); i++) {
            value key = function_key_at(permutation, i);
            identity = function_put(identity, key, key);
        }
    }
    return identity;
}

/* On the domain of `first`, which includes that of `second`. */
static value compose(value first, value second) {
    value *images = nursery_values(function_size(first));
    for (size_t i = 0; i < function_size(first); i++) {
        value middle = function_image_at(first, i), image = function_find(second, middle);
        images[i] = image ? image : middle;
    }
    return function_of(function_domain(first), images);
}

/* Closes the group under its generators, and returns the set of its members. */
static value close_group(struct symmetry *symmetry, value members,
                         const struct value_list *generators) {
    for (size_t i = 0; i < symmetry->group.count; i++) {
        for (size_t j = 0; j < generators->count; j++) {
            value product = compose(symmetry->group.items[i], generators->items[j]);
            if (set_contains(members, product))
                continue;
            if (symmetry->group.count == MAX_GROUP)
                value_fail(FAILURE_TOO_LARGE, "SYMMETRY gives over %d permutations", MAX_GROUP);
            members = set_insert(members, product);
            vector_push(&symmetry->group, value_keep(product));
        }
    }
    return members;
}

void symmetry_init(struct symmetry *symmetry, value permutations) {
    value identity = identity_on_all(permutations), members = set_singleton(identity);
    vector_push(&symmetry->group, value_keep(identity));
    struct value_list generators = {0};
    struct value_iterator each = set_iterate(permutations);
    for (value permutation; (permutation = iterator_next(&each));) {
        if (set_contains(members, compose(identity, permutation)))
            continue;
        value_list_push(&generators, permutation);
        members = close_group(symmetry, members, &generators);
    }
    symmetry->candidates = must_alloc(symmetry->group.count * sizeof *symmetry->candidates);
    symmetry->memory = must_zalloc(MEMORY_COUNT * sizeof *symmetry->memory);
}

void symmetry_free(struct symmetry *symmetry) {
    VECTOR_EACH(permutation, &symmetry->group)
        value_release(*permutation);
    vector_free(&symmetry->group);
    free(symmetry->candidates);
    free(symmetry->memory);
}

static uint64_t image_hash(struct symmetry *symmetry, value v, uint64_t hash, uint32_t index) {
    uint64_t key = hash + index;
    struct permuted_hash *entry = &symmetry->memory[key % MEMORY_COUNT];
    if (entry->key != key || !entry->hash) {
        struct nursery_mark mark = nursery_mark();
        uint64_t image = value_hash(value_permute(v, symmetry->group.items[index]));
        *entry = (struct permuted_hash){key, image};
        nursery_rewind(mark);
    }
    return entry->hash;
}

/* Leaves the candidates that give the value its least hash, and returns that. */
static uint64_t narrow(struct symmetry *symmetry, size_t *count, value v) {
    uint64_t hash = hash_word(value_hash(v)), least = UINT64_MAX;
    size_t left = 0;
    for (size_t i = 0; i < *count; i++) {
        uint32_t index = symmetry->candidates[i];
        uint64_t image = image_hash(symmetry, v, hash, index);
        if (image < least) {
            least = image;
            left = 0;
        }
        if (image == least)
            symmetry->candidates[left++] = index;
    }
    *count = left;
    return least;
}

value symmetry_choose(struct symmetry *symmetry, const value *state, size_t width,
                      uint64_t *fingerprint) {
    size_t count = symmetry->group.count;
    for (uint32_t i = 0; i < count; i++)
        symmetry->candidates[i] = i;
    *fingerprint = 0;
    for (size_t i = 0; i < width; i++)
        *fingerprint = hash_pair(*fingerprint, narrow(symmetry, &count, state[i]));
    return symmetry->group.items[symmetry->candidates[0]];
}
