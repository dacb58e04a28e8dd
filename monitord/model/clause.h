/* An action as a tree of clauses: its definitions are inlined down to the leaves that test or give
 * a value, and each \E has a binder of its own. */
#pragma once

#include "model/model.h"
#include "model/term.h"

enum clause_kind {
    CLAUSE_ALL,
    CLAUSE_ANY,
    CLAUSE_IF,     /* `formula` chooses between two children */
    CLAUSE_ACTION, /* `formula` is the call, and the child its body */
    /* Leaves. */
    CLAUSE_TEST,
    CLAUSE_ASSIGN, /* unknown = operand */
    CLAUSE_DRAW,   /* unknown \in operand: the bound of an \E, or x' \in S */
    CLAUSE_KEEP,   /* UNCHANGED variables */
    CLAUSE_OPAQUE, /* it may give values, in a way that only the evaluator can follow */
};

struct clause {
    enum clause_kind kind;
    const struct ir *formula, *operand;
    struct unknown *unknown;
    struct action *action;
    const struct ir *guards; /* of an action, in terms of this call's arguments; or NULL */
    bool is_environment; /* of an action: an ENVIRONMENT line makes this call the environment's */
    uint32_t *variables;
    uint32_t count; /* of the children, or of the variables */
    struct clause *parent, **children;
};

struct action {
    struct action_info info;
    uint32_t index;
    const struct ir_definition *definition;
    struct term *guards;               /* its ACTION line's expression, or NULL */
    struct datum fixed_guards;         /* their names, as a set, if they are constant */
    struct unknown **guard_parameters; /* those of that line; NULL if it has no line */
    VECTOR(struct clause *) sites;     /* where Next calls it */
    struct plan **plans;               /* for each site, once it is needed */
    bool is_inferred;                  /* an ENVIRONMENT line names it */
    const struct ir *hidden_in;        /* an opaque clause that calls it too, or NULL */
};

enum clause_purpose {
    CLAUSES_OF_NEXT, /* its actions become the model's */
    CLAUSES_OF_INIT, /* unprimed variables are the unknowns */
    CLAUSES_OF_QUERY,
};

struct clause *clause_build(struct model *model, const struct ir *formula,
                            enum clause_purpose purpose);

/* Whether nothing beside this call, but for UNCHANGED, speaks of the next state. */
bool clause_is_whole_step(const struct clause *clause);

/* The child of `clause` under which `site` (may be NULL) stands, or NULL. */
const struct clause *clause_toward(const struct clause *clause, const struct clause *site);
