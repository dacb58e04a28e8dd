/* Sets a solver to work on a step, and holds states against what the step reported. */
#pragma once

#include "model/solver.h"

/* `before` may be NULL for an init. The caller adds `arrive`. */
void solver_begin_step(struct solver *solver, const struct step *step, const struct state *before);
/* Arrives at the stutter, where the step may be one, and then at each solution of its plans, for
 * each reading of its updates. It looks at neither snapshot, but for witnesses. Returns the updates
 * that could not be applied, if any. */
const struct report *solver_run_step(struct solver *solver);

/* The value of the report's name in the state, or VALUE_NONE while that is not known. */
enum eval_result report_value(struct model *model, const struct report *report, const value *state,
                              value *found);
/* The first report that the state, which may have open variables, does not fit; or NULL. */
const struct report *snapshot_misfit(struct solver *solver, const report_list *snapshot,
                                     const value *state);
/* Likewise for the step's updates and the variables' cells. */
const struct report *updates_misfit(const struct solver *solver);
/* The first claim that does not hold in the state before, or NULL. */
const struct report *claims_misfit(struct solver *solver);
