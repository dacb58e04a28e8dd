/* An atom is a formula with no temporal operator, which one moment decides. */
#pragma once

#include "model/query.h"
#include "obligations/shape.h"

enum atom_kind {
    ATOM_STATE,
    ATOM_ENABLED, /* `node` is the action */
    ATOM_EVENT,   /* an action formula that no stutter satisfies */
};

/* One of Next's actions, as an event calls it. */
struct action_call {
    size_t action;
    const struct code *arguments; /* with no program where the event itself binds a name in one */
    bool is_innermost;
    struct action_call *next;
};

struct atom {
    enum atom_kind kind;
    const struct ir *node;
    const char *text;
    uint64_t bit; /* under which its truth may be remembered, or 0 */
    variable_mask reads, keeps;
    struct signature signature;
    struct program *program; /* of a state formula */
    struct query *query;     /* for a state formula, made when the program proves not to serve */
    struct action_call *calls;
    const struct shortcut *shortcut; /* or NULL */
};

struct atom *atom_new(struct scope *scope, enum atom_kind kind, const struct ir *node,
                      const char *text);

/* What an atom is read on: a state, or a step. */
struct scene {
    struct transition transition; /* for a state, `before` alone is set */
    const value *current, *next;
    variable_mask changed; /* 0 for a state */
    uint32_t route;
    const struct datum *arguments; /* as reported, or NULL */
};

static inline struct scene scene_of_state(struct state *state) {
    return (struct scene){.transition.before = state, .current = state_values(state)};
}

/* False where a glance shows that the step is not this event. */
static inline bool event_is_possible(const struct atom *event, const struct scene *scene) {
    return scene->changed && !(scene->changed & event->keeps);
}

/* ANSWER_UNKNOWN sets the scope's error. */
enum answer atom_evaluate(struct scope *scope, struct atom *atom, const struct scene *scene);
