/* The environment's steps are inferred only when needed, so their absence from the settled order
 * shows nothing. Fairness that waits for one is reported only on further evidence. */
#pragma once

#include "obligations/instance.h"

/* Whether there is such evidence for an overdue duty already. */
bool silence_is_telling(const struct track *track, const struct duty *duty, struct state *state);

/* Reports the overdue duties for which a reported step, about to be taken, gives the evidence. */
void silence_review(struct track *track, const struct settled_step *step);

/* Whether the step was reported, and is the environment's. */
bool is_environment_report(const struct model *model, const struct settled_step *step);
