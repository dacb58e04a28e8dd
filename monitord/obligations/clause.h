/* A clause is one part of a formula that was split at its outer \A and conjunctions. It is watched
 * by itself for each value of its variables. */
#pragma once

#include "obligations/footprint.h"

enum clause_kind {
    CLAUSE_ONCE,    /* a value that has nothing to wait for at the start never will */
    CLAUSE_ALWAYS,  /* []F: a value may come to matter at any moment */
    CLAUSE_IN_TURN, /* <>F for each natural number */
};

/* How far a fairness conjunct waits for steps that nobody need report. */
enum reliance { RELIES_NOT, RELIES_PARTLY, RELIES_WHOLLY };

struct outer_variable {
    const struct ir_binder *binder;
    uint32_t slot;
    value domain; /* VALUE_NONE if it is not constant; then the formula tests membership */
    /* Where no earlier moment has left anything of the formula, these list the values for which a
     * state or a step moment may. They need the values of the variables before this one. */
    const struct finder *at_state, *at_step;
};

/* Another variable of a CLAUSE_IN_TURN, which has one clause for each of its values. */
struct fixed_variable {
    const struct ir_binder *binder;
    uint32_t slot;
    value value;
};

struct clause {
    enum clause_kind kind;
    const struct formula *formula;
    VECTOR(struct outer_variable) variables;
    VECTOR(struct fixed_variable) fixed;
    size_t key; /* the variable whose values the footprint lists */
    struct footprint footprint;

    VECTOR(struct atom *) states, events;
    variable_mask reads; /* by its state formulas, or by its events if it has none */
    bool remembers;      /* the outer values decide each atom, and each has a bit */
    bool nests_waits; /* the last moment of an unchanging stretch matters, as well as the first */

    struct watch *watch;
    enum reliance reliance;
};

typedef VECTOR(struct clause) clause_list;

/* Appends the formula's clauses. False, with the reason and none appended, if one of them cannot
 * be monitored. */
bool clauses_add(struct scope *scope, const struct formula *formula, clause_list *clauses,
                 struct error *error);
/* Frees those after the first `count`. */
void clauses_truncate(clause_list *clauses, size_t count);
