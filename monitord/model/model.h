/* A loaded model (Spec.tla, Spec.cfg, Spec.mon) and its states, as the engine sees them. A model
 * and all that comes from it belong to one thread. */
#pragma once

#include "base/archive.h"
#include "base/host.h"
#include "base/nanos.h"
#include "event/datum.h"

struct model;

struct model_files {
    const char *spec;
    const char *config;  /* NULL: Spec.cfg beside the specification */
    const char *monitor; /* NULL: Spec.mon beside the specification, if it is there */
    const char *const *include_folders;
    size_t include_count;
};

/* The host outlives the model. */
struct model *model_load(const struct model_files *files, const struct host *host,
                         struct error *error);
/* Every state and step must have been released. */
void model_free(struct model *model);

/* Changes whenever the text of any of the model's files does. */
uint64_t model_fingerprint(const struct model *model);
const char *model_name(const struct model *model);

struct action_info {
    const char *name; /* as a node labels it: "Move", "I!Op" */
    const char *const *parameters;
    size_t arity;
    const char *guards; /* the text after GUARDS in its ACTION line, or NULL */
    bool environment;   /* an ENVIRONMENT line names it, or an action around each call of it */
    const char *file;
    uint32_t line;
};

size_t model_action_count(const struct model *model);
const struct action_info *model_action(const struct model *model, size_t action);

/* A route names the actions that one step passed through on its way down from Next, outermost
 * first. Routes are small dense numbers. ROUTE_STUTTER passes through none. */
enum { ROUTE_STUTTER = 0 };
size_t model_route_actions(const struct model *model, uint32_t route, const uint32_t **actions);

/* Whether an IGNORE line names this label. */
bool model_ignores(const struct model *model, const struct datum *label);
/* RELEASE WITHIN, or TIME_NEVER. */
nanos model_release_within(const struct model *model);

/* The effort spent on evaluation so far, in ticks: a deterministic count, one of which stands
 * for some ten nanoseconds. */
uint64_t model_ticks(const struct model *model);
/* The bytes now held by states and their values. */
size_t model_memory(const struct model *model);
/* Bounds each single evaluation. One that goes past either bound is cut short. */
void model_limit_evaluation(struct model *model, uint64_t ticks, size_t bytes);
/* Whether the host wants all evaluation to stop. */
bool model_is_interrupted(const struct model *model);

/* A value for every variable. Immutable and counted; it shares structure with its predecessor. */
struct state;

struct state *state_retain(struct state *state);
void state_release(struct state *state);
uint64_t state_hash(const struct state *state);
bool state_equal(const struct state *a, const struct state *b);
/* An object with a value for each variable. With `since`, just the parts that differ from it. */
struct datum state_describe(struct model *model, const struct state *state,
                            const struct state *since, struct arena *arena);
/* An array of the parts that differ. Each has `variable` and `path`, and then `before` and `after`
 * (one is absent if a key came or went), or the members `removed` and `added` of a long set or
 * sequence, or `more` where further parts are left out. */
struct datum state_diff(struct model *model, const struct state *before, const struct state *after,
                        struct arena *arena);
/* An object with the whole value of each variable, however large. */
struct datum state_in_full(struct model *model, const struct state *state, struct arena *arena);

/* For checkpoints. The state is a counted reference, or NULL; shared states stay shared. A route is
 * kept as its actions, since its number may differ in another run. */
void state_archive(struct archive *archive, struct model *model, struct state **state);
void route_archive(struct archive *archive, struct model *model, uint32_t *route);
