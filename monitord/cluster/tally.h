/* The partitions' summaries, added up to what one engine's would be. */
#pragma once

#include "event/datum.h"

/* Both are as report_summary gives them, for one model. `part` may lack anything. */
void tally_add(struct datum *total, const struct datum *part, struct arena *arena);
