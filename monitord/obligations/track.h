/* Moves the duties of one clause along an instance's run. The instance's position is already that
 * of the moment at hand. */
#pragma once

#include "obligations/instance.h"

/* Drops whatever it had, and begins in the instance's state. */
void track_restart(struct track *track, bool is_initial_state);

struct track_step {
    struct scene step, after;
    reading half_steps_before;
    bool counts;
};

void track_step(struct track *track, const struct track_step *step);

/* Closes the windows that end before the track's clock. */
void track_close_windows(struct track *track);

static inline bool track_has_window_to_close(const struct track *track) {
    return agenda_deadline(&track->duties.agenda) < track_clock(track) && track_is_active(track);
}
