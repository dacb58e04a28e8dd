/* The insides of a model and of a state, for this stage alone. */
#pragma once

#include "model/infer.h"
#include "model/loaded.h"
#include "model/plan.h"

/* A bit for each variable. Those from the 64th on share the last bit. */
typedef uint64_t variable_mask;
enum { MASK_BITS = 64 };
#define ALL_VARIABLES (~(variable_mask)0)

static inline variable_mask variable_bit(size_t variable) {
    return (variable_mask)1 << (variable < MASK_BITS ? variable : MASK_BITS - 1);
}

struct state {
    union {
        struct model *model;
        struct state *next_spare;
    };
    uint64_t hash; /* 0 until it is needed */
    size_t references;
    value values[];
};

struct route {
    uint32_t number, count;
    uint32_t actions[];
};

/* What a word in an event stands for. One name may be several of these. */
struct name {
    const char *text;
    size_t length;
    struct action *action;
    bool ignored;
    struct unknown *variable;
    struct term *call;           /* of a definition, with a name of its own for each parameter */
    struct unknown **parameters; /* those names */
    uint32_t arity;
    variable_mask reads;
};

struct model {
    const struct host *host;
    struct spec *spec;
    struct evaluator *evaluator;
    const struct mon *monitor;
    uint64_t fingerprint;
    struct datum paths; /* as bundle_paths has them */
    size_t variable_count;

    struct terms terms;
    struct vocabulary vocabulary;
    struct inference inference;
    struct table names;

    struct plan *init, *next;
    VECTOR(struct plan *) plans;
    VECTOR(struct action *) actions;
    VECTOR(struct step *) environment;
    VECTOR(struct route *) routes;
    struct table turns; /* routes, by the route before and the action */
    struct safety_rules *safety;
    value *initial_values; /* kept; NULL until model_initial_value is called */

    uint64_t tick_limit;
    size_t byte_limit;

    /* Room that one solving after another uses. */
    VECTOR(value *) trail;
    VECTOR(struct goal *) waiting;
    VECTOR(value) enumerated;
    struct table successors;
    struct state *spare_states;
    size_t state_count;
    struct step *spare_steps;
};

/* Runs `body` within the model's limits, then empties the cells that it filled and ends the
 * temporaries that it made. */
bool model_try(struct model *model, void (*body)(void *context), void *context);

/* Fills an empty cell, until the trail is unwound past this point. */
static inline void cell_fill(struct model *model, value *cell, value content) {
    vector_push(&model->trail, cell);
    *cell = content;
}

static inline void cells_empty_since(struct model *model, size_t trail_length) {
    for (size_t i = trail_length; i < model->trail.count; i++)
        *model->trail.items[i] = VALUE_NONE;
    model->trail.count = trail_length;
}

struct name *model_find_name(const struct model *model, const char *text, size_t length);
/* Adds the name if it is new. */
struct name *model_name_entry(struct model *model, const char *text);
/* A constant or state-level definition, with its `call`. NULL and an error if there is none. */
const struct name *model_definition(struct model *model, const struct datum *written,
                                    struct error *error);

struct action *model_action_named(const struct model *model, const char *name);
/* NULL if the name belongs to an action with other parameters. */
struct action *model_add_action(struct model *model, const struct ir_definition *definition);
/* Says that there is no such action, and which may have been meant. */
void model_unknown_action(const struct model *model, const struct datum *label,
                          struct error *error);

/* Reads the .mon file and applies it to the actions. */
bool model_bind_monitor(struct model *model, const struct model_files *files, struct error *error);

/* Keeps the values. Must run inside value_try. */
struct state *state_new(struct model *model, const value *values);
void states_free_spares(struct model *model);

/* The value that the variable has in every initial state, or VALUE_NONE. */
value model_initial_value(struct model *model, size_t variable);
void steps_free_spares(struct model *model);

/* Needs no value_try. Values that cannot be compared count as different. */
bool values_equal(const value *a, const value *b, size_t count);
/* Runs `body` with no limits. It can then fail only on a value that cannot be enumerated. */
bool try_unlimited(void (*body)(void *context), void *context);
