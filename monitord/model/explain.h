/* Why the model refused. This is the slow path: it runs after a failure and evaluates again.
 * Everything that it gives lives in the caller's arena. */
#pragma once

#include "model/step.h"

enum refusal_kind {
    REFUSAL_ACTION,   /* a conjunct is false, or an argument is outside Next's bounds */
    REFUSAL_SNAPSHOT, /* a reported value differs */
    REFUSAL_CLAIM,    /* the action and snapshots fit, but a claim is false */
    REFUSAL_GUARD,    /* it fits only as an action whose guards were not opened */
    REFUSAL_INVARIANT,
    REFUSAL_PROPERTY,
};

struct refusal {
    enum refusal_kind kind;
    /* How far the best attempt got. It ranks the refusals of one step in different states. */
    uint64_t progress;
    const char *name;    /* the action, claimed predicate, invariant or property */
    const char *summary; /* one clause: "balance[a] >= n is false, with balance[a] = 10, n = 11" */
    /* {expression, file, line, column, values: {text: value}}, and for a snapshot also
     * differences: [{path, expected, reported}], with just the differing paths. Large values are
     * abridged. */
    struct datum reason;
    size_t claim; /* for REFUSAL_CLAIM: its index in the step's claims */
};

/* For a step with no successor from `before` (NULL is allowed for STEP_INIT). */
struct refusal step_explain(struct step *step, struct state *before, struct arena *arena);
/* For a step that model_check_safety found to break something. */
struct refusal model_explain_safety(struct model *model, struct state *before, struct state *after,
                                    enum safety_scope scope, struct arena *arena);

/* False also where the claim cannot be evaluated. */
bool step_claim_holds(struct step *step, size_t claim, struct state *state);

/* {action, args}: what the step was when it led from one state to the other, with the arguments
 * that nobody reported filled in where they can be found. A stutter gives {stutter: true}. */
struct datum step_describe(struct step *step, struct state *before, struct state *after,
                           struct arena *arena);

/* An array of the names of the actions that are enabled in the state. An action that needs a
 * value from an infinite set is listed if nothing else stands in its way. */
struct datum model_enabled_actions(struct model *model, struct state *state, struct arena *arena);
/* An array of the other labels with which the step's arguments and snapshots would have fitted. */
struct datum step_fitting_labels(struct step *step, struct state *before, struct arena *arena);
