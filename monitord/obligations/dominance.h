/* Keeps residuals small: a case that can never matter beside another is dropped. */
#pragma once

#include "obligations/residual.h"

/* Drops such cases of a [] or a <>, and returns how many are left. Unless `is_exact`, all that
 * matters of the residual is when it is late, and waiting is as good as holding. */
size_t drop_dominated_cases(struct residual *residual, bool is_exact);

/* Whether waiting and holding must be told apart within this part of the residual. */
static inline bool part_is_exact(const struct residual *whole, bool is_early, bool is_exact) {
    return is_exact || (whole->formula->kind == FORMULA_EVENTUALLY && !is_early);
}
