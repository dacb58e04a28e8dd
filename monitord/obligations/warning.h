/* The life of a duty's finding. The caller has called duties_will_change. */
#pragma once

#include "obligations/instance.h"

/* Reports it, unless it waits for the environment and nothing shows that it has been idle. */
void warning_fall_overdue(struct track *track, struct duty *duty, struct state *state);
/* Reports a duty that is overdue. */
void warning_raise(struct track *track, struct duty *duty, struct state *state);
/* `ended` is NULL if what it awaited has come, or else says why it is no longer awaited. */
void warning_resolve(struct track *track, struct duty *duty, const char *ended);
/* Makes the duty's finding, if it has one, open, and true to its excuse and any suspension. */
void warning_refresh(struct track *track, struct duty *duty);
/* Refreshes every overdue duty of the track. */
void warnings_refresh(struct track *track);

/* Stops the track, and reports the scope's error. */
void warn_of_failure(struct track *track);

/* An object with the value of each variable. Unless `words` is NULL, appends " for j = 7". */
struct datum duty_bindings(const struct clause *clause, const struct duty *duty, struct text *words,
                           struct arena *arena);
