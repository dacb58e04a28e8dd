/* Shared by the files that look for witnesses. */
#pragma once

#include "model/solver.h"

/* How many members or keys of a target are tried in turn. */
enum { TRIED_MAX = 1 << 16 };

/* A key at which the target says nothing of the expression, since an EXCEPT has covered it. */
struct masked_key {
    value key;
    const struct masked_key *next;
};

struct search {
    struct solver *solver;
    const struct unknown *unknown;
    struct terms *terms;
    const struct vocabulary *words;
};

static inline value known(struct search *search, const struct ir *node) {
    return term_try(search->terms, node, search->solver->scope);
}

static inline value known_set(struct search *search, const struct ir *node) {
    value set = known(search, node);
    return value_is_set(set) ? set : VALUE_NONE;
}

static inline struct target exactly(value v) {
    return (struct target){.value = v};
}

static inline bool target_masks(struct target target, value key) {
    for (const struct masked_key *masked = target.masked; masked; masked = masked->next)
        if (value_equal(masked->key, key))
            return true;
    return false;
}

/* Whether the node can depend on the unknown. */
bool search_may_use(const struct search *search, const struct ir *node);

value witnesses_of_both(value a, value b);
value witnesses_of_either(value a, value b);

/* False if the target says nothing of this key. */
bool target_image(struct search *search, struct target target, value key, struct target *image);
value target_read(struct search *search, struct target target, enum datum_kind collection);

/* The values of the unknown with which the node can be the target, or some member of the set. */
value invert(struct search *search, const struct ir *node, struct target target);
value invert_each(struct search *search, const struct ir *node, value set);
/* For a node that builds a set or a function. */
value invert_collection(struct search *search, const struct ir *node, struct target target);
