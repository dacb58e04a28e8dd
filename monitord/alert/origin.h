/* Reads how the daemon is to name itself in its alerts. */
#pragma once

#include "alert/alerts.h"

/* The origin lives in the arena. The error names the option. */
bool origin_read(struct origin *origin, const struct alerts_setting *setting, const char *model,
                 struct arena *arena, struct error *error);
/* Unless it has a dashboard, that is the daemon's own, at this URL. */
void origin_default_to(struct origin *origin, const char *url, struct arena *arena);
