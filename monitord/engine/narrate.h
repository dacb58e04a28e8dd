/* Tells, for a finding, what led up to a world. Everything lives in the arena. */
#pragma once

#include "search/search.h"

/* An array of the last steps placed, oldest first. */
struct datum narrate_steps(struct model *model, const struct world *world, struct arena *arena);
/* An array of the sections that were tried before the head's target. */
struct datum narrate_overlapping(const struct layer *head, const struct world *world,
                                 struct arena *arena);
/* Since when the section's claim has been false, and by whose step. */
const char *narrate_claim(const struct section *section, size_t claim, const struct world *world,
                          struct arena *arena);
