/* Decides when an overdue obligation is to be blamed on an assumption that it names. */
#pragma once

#include "obligations/instance.h"

static inline bool excuses_need_review(const struct track *track) {
    return track->duties.overdue.count || track->position.excuse.evidence != NO_EXCUSE ||
           track->position.excuse_until != TIME_NEVER;
}

/* Brings the excuses of the track's open findings up to date. */
void excuses_review(struct track *track);
/* The time at which they must be reviewed although nothing happens, or TIME_NEVER. */
nanos excuses_deadline(const struct track *track);
/* Sets excused_by, and the words for or against. */
void excuse_explain(struct excuse excuse, struct finding *finding);

/* How far an overdue assumption is shown to be at fault. `dependent` is a track that waits on it,
 * or NULL. */
enum evidence assumption_evidence(const struct track *track, const struct duty *duty,
                                  const struct track *dependent);
