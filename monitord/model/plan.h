/* A plan is a tree of clauses laid out for solving: each goal names the one that follows it. The
 * plan for one site of an action is the slice of Next that passes through that call. */
#pragma once

#include "model/clause.h"

enum goal_kind {
    GOAL_TEST,
    GOAL_ASSIGN,
    GOAL_DRAW,
    GOAL_KEEP,
    GOAL_OPAQUE,
    GOAL_MATCH,  /* the formula is an argument of the site, which must be as reported */
    GOAL_GUARDS, /* the formula is a set of guards, which must have been opened */
    GOAL_ENTER,
    GOAL_EITHER,
    GOAL_IF, /* its branches begin by testing the formula and its negation */
    GOAL_END,
};

#define NO_ARGUMENT UINT32_MAX

struct goal {
    enum goal_kind kind;
    struct goal *next;
    const struct clause *clause;
    const struct action *within; /* the innermost action, or NULL */
    struct term *formula, *operand;
    struct unknown *unknown;
    /* Of a match, its index. Of a draw, the argument from which its value can be taken: as the
     * whole of it, or as a part of `pattern`. */
    uint32_t argument;
    const struct ir *pattern;
    struct goal **branches;
    uint32_t branch_count;
    bool is_whole_step;            /* of an enter */
    uint32_t route_from, route_to; /* of an enter: the last turn taken */
    struct program *enumerator;    /* of an opaque goal */
    value bound;   /* of a draw that waits: a cell for its set, once that has been evaluated */
    value settled; /* a cell that is set once a goal that had to wait has held */
};

struct plan {
    struct goal *start;
    const struct clause *root, *site;
    VECTOR(struct goal *) pinned; /* the draws that take a whole argument */
    struct accesses *accesses;    /* see footprint.c */
};

/* With no site, the plan follows every branch. The model owns it. */
struct plan *plan_new(struct model *model, const struct clause *root, const struct clause *site);
struct plan *plan_of_site(struct model *model, struct action *action, size_t site);

/* The route that goes on from one through the action. */
uint32_t route_find(struct model *model, uint32_t from, uint32_t action);

/* The same, for an enter goal, which remembers the answer. */
static inline uint32_t route_through(struct model *model, uint32_t route, struct goal *enter) {
    if (enter->route_from != route) {
        enter->route_from = route;
        enter->route_to = route_find(model, route, enter->clause->action->index);
    }
    return enter->route_to;
}
