/* What an overdue duty is waiting for. */
#pragma once

#include "obligations/instance.h"

/* The formula that has not come, or the whole clause if it is broken. Leaves in the frame the
 * values of the names that it mentions. */
const struct formula *duty_awaited(const struct track *track, const struct duty *duty);

/* As a user would say it: for fairness, just the step. */
void awaited_print(struct text *out, const struct formula *awaited);
