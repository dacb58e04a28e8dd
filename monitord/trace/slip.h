/* Unknown fields are ignored, so a misspelt one would quietly weaken the check. These find the
 * likely slips, and leave alone the fields that loggers add. */
#pragma once

#include "event/event.h"

/* A warning in the arena if `key` looks like a slip for `meant`, which the object lacks. */
const char *slip_for(const struct datum *object, const struct datum *key, const char *meant,
                     struct arena *arena);

/* A warning about the first slip among the keys of an event of this type, or NULL. */
const char *slip_in_event(const struct datum *object, enum event_type type, struct arena *arena);
