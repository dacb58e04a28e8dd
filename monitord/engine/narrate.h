/* Tells, for a finding, what led up to a world. Everything lives in the arena. */
#pragma once

#include "search/search.h"

/* Sets `steps`, the last that were placed, oldest first, and `state`, to which they led. */
void narrate_steps(struct model *model, const struct world *world, struct finding *finding);
/* An array of the sections that were tried before the head's target. */
struct datum narrate_overlapping(const struct layer *head, const struct world *world,
                                 struct arena *arena);
/* Since when the section's claim has been false, and by whose step. */
const char *narrate_claim(const struct section *section, size_t claim, const struct world *world,
                          struct arena *arena);
