/* Picks one representative among the states that permutations of model values turn into each
 * other. These functions fail as the value stage does. A zeroed struct permutes nothing. */
#pragma once

#include "base/vector.h"
#include "value/value.h"

struct symmetry {
    VECTOR(value) group; /* kept; all on one domain */
    uint32_t *candidates;
    struct permuted_hash *memory;
};

/* Takes the group that this set of permutations generates. */
void symmetry_init(struct symmetry *symmetry, value permutations);
void symmetry_free(struct symmetry *symmetry);

/* The permutation that leads to the representative, and the representative's fingerprint. */
value symmetry_choose(struct symmetry *symmetry, const value *state, size_t width,
                      uint64_t *fingerprint);
