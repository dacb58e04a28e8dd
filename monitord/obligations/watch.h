/* The formulas of an obligation set. */
#pragma once

#include "obligations/clause.h"
#include "obligations/figures.h"
#include "obligations/obligations.h"
#include "obligations/residual.h"

enum origin { ORIGIN_MONITOR, ORIGIN_PROPERTY, ORIGIN_FAIRNESS };

/* One obligation or assumption. */
struct watch {
    const char *name, *text;
    struct span span;
    enum origin origin;
    bool is_assumption;
    struct horizon horizon;
    const char *refusal;               /* why it is not monitored, or NULL */
    const struct ir *definition;       /* the body of what the .mon names */
    size_t first_clause, clause_count; /* in the set's clauses, and in each instance's tracks */
    VECTOR(const struct watch *) assuming;

    struct figures figures;
    int64_t ever_overdue;
};

struct obligation_set {
    struct scope scope;
    VECTOR(struct watch *) watches;
    clause_list clauses;
    struct program *is_initial; /* tests a state; NULL unless values take turns somewhere */
    bool has_excuses, has_reliance;
    struct obligations *instances;
    struct obligations *idle;      /* stands for every instance where there are no clauses */
    VECTOR(struct duty *) touched; /* by the step at hand */
    uint64_t visit;                /* numbers each use of `touched` */
    struct arena scratch;
};

struct datum horizon_describe(struct horizon horizon, struct arena *arena);
void horizon_print(struct text *out, struct horizon horizon);
