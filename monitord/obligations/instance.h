/* The obligations of one instance, as the files of this stage see them. */
#pragma once

#include "obligations/duties.h"
#include "obligations/journal.h"
#include "obligations/watch.h"

/* What a rewind restores of a track, besides its duties. */
struct track_position {
    bool has_failed;
    bool has_progressed;
    struct point last_progress;

    int64_t turn;   /* the least value not yet met */
    bool is_adrift; /* lesser values may have been met before the run was joined */
    reading adrift_until;
    int64_t passed_over; /* the values below this count as met */

    struct excuse excuse; /* as last judged */
    reading trying_since; /* on the assumption's clock: when an idle node was seen trying again */
    reading excuse_until; /* when an excuse that no longer holds is withdrawn, or TIME_NEVER */
};

/* One clause in one instance. */
struct track {
    struct obligations *instance;
    const struct clause *clause;
    struct duties duties;
    struct track_position position, marked;
    size_t reviewed; /* where silence_review left off among the overdue duties */
};

/* What a rewind restores of an instance, besides its tracks. */
struct run_position {
    struct state *state; /* retained */
    struct point here;
    nanos last_step_time;
    reading half_steps;
    bool is_suspended;
    bool environment_reports;
};

struct obligations {
    struct obligation_set *set;
    struct obligations_setting setting;
    struct obligations *next, **link; /* among the set's instances */
    struct run_position position, marked;
    struct journal journal;
    figures_draft draft;         /* since the mark */
    VECTOR(struct track) tracks; /* by clause; they follow this struct in its block */
};

/* An instance that has no state and no duties yet. */
struct obligations *obligations_blank(struct obligation_set *set,
                                      const struct obligations_setting *setting);

static inline struct scope *track_scope(const struct track *track) {
    return &track->instance->set->scope;
}

static inline struct horizon track_horizon(const struct track *track) {
    return track->clause->watch->horizon;
}

static inline reading track_clock(const struct track *track) {
    const struct run_position *position = &track->instance->position;
    return track_horizon(track).in_steps ? position->half_steps : position->here.time;
}

/* How long ago the point was, in the horizon's unit. */
static inline int64_t track_age(const struct track *track, const struct point *point) {
    const struct point *here = &track->instance->position.here;
    return track_horizon(track).in_steps ? here->step - point->step
                                         : nanos_between(point->time, here->time);
}

static inline bool track_is_active(const struct track *track) {
    return !track->position.has_failed && !track->instance->position.is_suspended;
}

static inline void track_bind_fixed(const struct track *track) {
    VECTOR_EACH(fixed, &track->clause->fixed)
        track_scope(track)->frame.items[fixed->slot] = fixed->value;
}

/* Puts the values of all the duty's variables in the frame. */
static inline void track_bind(const struct track *track, const struct duty *duty) {
    track_bind_fixed(track);
    for (size_t i = 0; i < duty->value_count; i++)
        track_scope(track)->frame.items[track->clause->variables.items[i].slot] = duty->values[i];
}
