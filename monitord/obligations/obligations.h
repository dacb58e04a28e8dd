/* Watches a model's temporal formulas along the order that the search has settled on. */
#pragma once

#include "finding/ledger.h"
#include "model/step.h"

/* The model's obligations and assumptions, compiled, with their figures over all instances. */
struct obligation_set;

/* Refuses a formula that the .mon names and that cannot be monitored. `default_horizon` is for the
 * .cfg's liveness properties and the specification's fairness. */
struct obligation_set *obligation_set_new(struct model *model, nanos default_horizon,
                                          struct error *error);
void obligation_set_free(struct obligation_set *set);
size_t obligation_set_count(const struct obligation_set *set);
/* An array with an object for each: name, kind, formula, horizon, assuming, and the figures so far
 * (pending, oldest, overdue, met, histogram). */
struct datum obligation_set_describe(const struct obligation_set *set, struct arena *arena);
/* An array of the longest waits of the obligation with that index, longest first: instance,
 * bindings, age in the horizon's unit, overdue, and perhaps finding and excused_by. A wait in time
 * is taken to have lasted until `now`, unless that is TIME_NONE. */
struct datum obligation_set_waits(const struct obligation_set *set, size_t index, nanos now,
                                  size_t most, struct arena *arena);

/* Whether the node that owns the guard had a section open, or reported a stutter, at or after
 * `since`. With no guard, whether any node did. */
typedef bool trying_test(void *context, const struct datum *guard, nanos since);

struct obligations_setting {
    struct ledger *ledger;
    const struct datum *instance; /* outlives the obligations */
    trying_test *was_trying;
    void *context;
};

/* The obligations of one instance. Times never go back, except across a rewind. In an untimed
 * trace every time is TIME_NONE, and only horizons in steps can pass. */
struct obligations;

struct obligations *obligations_new(struct obligation_set *set,
                                    const struct obligations_setting *setting, struct state *state,
                                    nanos time);
void obligations_free(struct obligations *obligations);

/* One step of the settled order. Everything in it is borrowed for the call. */
struct settled_step {
    struct state *before, *after;
    struct step *step;                /* what was asked of the model */
    const struct step_fields *fields; /* as reported; NULL for an inferred step */
    uint32_t route;
    bool counts; /* toward horizons in steps: it was reported, and is no stutter */
    nanos time;
    const struct datum *node; /* NULL for an inferred step */
    const char *file;
    uint64_t line;
};

/* Lets time pass until the step's, then takes the step. */
void obligations_step(struct obligations *obligations, const struct settled_step *step);
/* No step came before `time`. */
void obligations_pass_time(struct obligations *obligations, nanos time);
/* The earliest time at which obligations_pass_time could change a finding, or TIME_NEVER. */
nanos obligations_deadline(const struct obligations *obligations);

/* Events were lost: raises nothing until the next restart, and says so on open warnings. */
void obligations_suspend(struct obligations *obligations, nanos time);
/* Begins afresh from the state: after an init or a sync, or when a suspension ends. */
void obligations_restart(struct obligations *obligations, struct state *state, nanos time);

/* The engine marks the point after which the order is a guess. If the guess proves wrong it
 * rewinds to the mark (which stays), gives the better order, and calls obligations_replayed: a
 * warning that the better order also raises keeps its finding, and the others are retracted. There
 * is at most one mark; a new one replaces it. Marking is frequent and must cost nothing like the
 * number pending. */
void obligations_mark(struct obligations *obligations);
void obligations_unmark(struct obligations *obligations);
void obligations_rewind(struct obligations *obligations);
void obligations_replayed(struct obligations *obligations);
/* The order proved wrong from before the mark: retracts the open warnings that fell due at or
 * after `since` (every open one in an untimed trace). A restart follows. */
void obligations_disown(struct obligations *obligations, nanos since);

/* For checkpoints, which must be read with the same model. The set's figures are read into a fresh
 * set, before any instance. An instance is written when it has no mark, or right after
 * obligations_rewind; then it is read back with its mark there, and awaits obligations_replayed. */
struct archive;
void obligation_set_archive(struct archive *archive, struct obligation_set *set);
/* *obligations may be NULL. */
void obligations_archive(struct archive *archive, struct obligation_set *set,
                         const struct obligations_setting *setting,
                         struct obligations **obligations);
