/* Finds the duties that a step may concern, and makes those that it may give rise to. */
#pragma once

#include "obligations/instance.h"

/* Fills the set's `touched`. `step` is NULL at the start. False, with the scope's error, if the
 * values that matter cannot be listed. */
bool gather_duties(struct track *track, const struct scene *step, const struct scene *after);

/* A duty with no cases so far, added to the track. */
struct duty *track_add_duty(struct track *track, const value *values, uint64_t hash,
                            uint64_t key_hash);
