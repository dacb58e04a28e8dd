/* Splits a formula at its outer \A, and at the conjunctions between them. */
#pragma once

#include "obligations/formula.h"

struct quantifier_chain {
    const struct formula *quantifier;
    const struct quantifier_chain *inner;
};

/* The formula is the conjunction of its pieces. Where a quantifier's set is not a constant, the
 * body tests membership, and the quantifier ranges over everything. */
struct piece {
    const struct quantifier_chain *quantifiers;
    const struct formula *body;
};

typedef VECTOR(struct piece) piece_list;

/* Which quantifiers count as outer, by their sets. */
enum reach { REACH_ANY_SET, REACH_CONSTANT_SETS };

/* The caller frees the list. */
piece_list formula_split(struct scope *scope, const struct formula *formula, enum reach reach);

static inline bool has_constant_domain(const struct formula *quantifier) {
    return ir_level(quantifier->domain) == LEVEL_CONSTANT &&
           !quantifier->domain->summary.free_count;
}
