/* Randomization, and TLC's RandomElement. Each is a CHOOSE by its definition, so the same arguments
 * give the same answer, and verdicts repeat. */
#include "base/hash.h"
#include "stdlib/modules.h"
#include "stdlib/native.h"

/* Not the set's hash, for which a lazy set would have to be built. */
static uint64_t seed_for(value set) {
    size_t size = set_size(set);
    return size ? hash_pair(value_hash(set_at(set, 0)),
                            hash_pair(size, value_hash(set_at(set, size - 1))))
                : 0;
}

static size_t draw_below(uint64_t *seed, size_t bound) {
    *seed = hash_pair(*seed, bound);
    return *seed % bound;
}

static size_t count_argument(value v) {
    if (value_as_int(v) < 0)
        value_fail_kind("a natural number", v);
    return (size_t)value_as_int(v);
}

value random_element(struct evaluator *evaluator, const value *args) {
    (void)evaluator;
    value set = args[0];
    if (set_is_empty(set))
        value_fail(FAILURE_DOMAIN, "RandomElement is applied to the empty set");
    uint64_t seed = seed_for(set);
    return set_at(set, draw_below(&seed, set_size(set)));
}

/* Floyd's method, which draws just once for each member that it takes. */
NATIVE(random_subset) {
    size_t wanted = count_argument(args[0]), count = set_size(args[1]);
    if (wanted >= count)
        return args[1];
    uint64_t seed = seed_for(args[1]);
    value subset = VALUE_EMPTY_SET;
    struct fold fold = fold_begin();
    for (size_t last = count - wanted; last < count; last++) {
        value member = set_at(args[1], draw_below(&seed, last + 1));
        member = set_contains(subset, member) ? set_at(args[1], last) : member;
        subset = fold_turn(&fold, set_insert(subset, member));
    }
    return subset;
}

NATIVE(random_set_of_subsets) {
    size_t draws = count_argument(args[0]), mean_size = count_argument(args[1]);
    value base = set_expand(args[2]);
    uint64_t seed = seed_for(base);
    struct value_list subsets = {0};
    while (draws--) {
        struct value_list picked = {0};
        struct value_iterator members = set_iterate(base);
        value_spend(1);
        for (value member; (member = iterator_next(&members));)
            if (draw_below(&seed, set_size(base)) < mean_size)
                value_list_push(&picked, member);
        value_list_push(&subsets, set_of_sorted(picked.items, picked.count));
    }
    return set_of(subsets.items, subsets.count);
}

static const struct native randomization_natives[] = {
    {"RandomSubset", "00", .apply = random_subset},
    {"RandomSetOfSubsets", "000", .apply = random_set_of_subsets},
};

const struct library_module randomization_module =
    MODULE("Randomization", randomization_natives, Randomization_text);
