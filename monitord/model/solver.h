/* Finds every way to satisfy a plan.
 *
 * Goals are taken in order, as TLC takes conjuncts, but a bound name stays open until a goal needs
 * it. Then its candidates come from whichever source gives the fewest: its bound, an equation, a
 * reported value. Where none gives few, the goal waits, and is taken up again as names are filled.
 * A source need only leave no solution out, since every goal is tested in the end. */
#pragma once

#include "model/prepared.h"

/* What belongs to the way taken so far, and is restored on going back. */
struct path {
    uint32_t route;
    uint32_t passed;              /* how many goals have held */
    uint32_t tolerance;           /* how many more may be false */
    const struct clause *named;   /* the innermost action that makes up the whole step */
    const struct goal *forbidden; /* see `refuse` */
};

struct solver {
    struct model *model;
    struct scope scope;
    bool initial;                  /* unprimed variables are the unknowns */
    bool needs_state;              /* every variable must get a value */
    struct unknown *const *wanted; /* so must these */
    size_t wanted_count;

    const struct step *step;       /* its `after` gives witnesses; may be NULL */
    const struct datum *arguments; /* for the goals that pin and match; may be NULL */
    const struct datum *hints;     /* an array of values worth a guess; may be NULL */
    const value *updated;          /* by variable, what the updates give; may be NULL */
    enum guard_rule guards;
    bool bars_environment;

    /* Every goal has held; or, with `missing`, all that can be tested without that unknown. */
    void (*arrive)(struct solver *solver, const struct unknown *missing);
    /* Optional. The goal is false; or, with `starved`, it leaves that unknown no candidate. Where
     * this is set, guards and the environment do not end a path but mark it `forbidden`. */
    void (*refuse)(struct solver *solver, const struct goal *goal, const struct unknown *starved);
    const struct goal **givers; /* optional: by variable, the goal that gave it its value */
    bool stopped;               /* set by those two to end the solving */

    enum step_result result;
    struct error *error; /* may be NULL */

    struct path path;
    const struct goal *at;
    bool woken; /* a cell was filled since the waiting goals were last tried */
    unsigned guessing;
    size_t arrivals;
};

/* Runs `body`, which may call solver_run, and turns a failure into the solver's result. */
enum step_result solver_try(struct solver *solver, void (*body)(void *solver));
void solver_run(struct solver *solver, const struct plan *plan);

/* Records the first cause for which solutions may be lacking. True if the error is to be set. */
bool solver_doubt(struct solver *solver, enum step_result cause);
/* Records the evaluator's last failure. */
void solver_fault(struct solver *solver, enum eval_result failure);
/* Records that the unknown has no value, and says how to report one. */
void solver_lacks(struct solver *solver, const struct unknown *missing);

/* What follows is shared by the solver's own files. */

struct mark {
    struct path path;
    size_t trail, waiting;
    struct nursery_mark nursery;
};

static inline struct mark solver_mark(const struct solver *solver) {
    const struct model *model = solver->model;
    return (struct mark){solver->path, model->trail.count, model->waiting.count, nursery_mark()};
}

static inline void solver_return(struct solver *solver, const struct mark *mark) {
    solver->path = mark->path;
    cells_empty_since(solver->model, mark->trail);
    solver->model->waiting.count = mark->waiting;
    nursery_rewind(mark->nursery);
}

static inline void solver_fill(struct solver *solver, const struct unknown *unknown,
                               value content) {
    cell_fill(solver->model, unknown->cell, content);
    solver->woken = true;
}

enum outcome {
    OUTCOME_HOLDS,
    OUTCOME_FALSE,
    OUTCOME_OPEN, /* it needs terms.missing, and perhaps more */
    OUTCOME_FAULT,
    OUTCOME_INFINITE,
};

enum outcome solver_attempt(struct solver *solver, const struct goal *goal);
/* Acts on an outcome other than OUTCOME_OPEN, and says whether the path goes on. */
bool solver_accepts(struct solver *solver, const struct goal *goal, enum outcome outcome);
void solver_proceed(struct solver *solver, struct goal *goal);
/* Proceeds from the goal with each member of the set in the unknown's cell. */
void solver_branch(struct solver *solver, struct goal *resume, const struct unknown *unknown,
                   value candidates);

/* Branches on an unknown that the open goal needs, if one has few candidates. */
bool solver_choose(struct solver *solver, struct goal *goal);
/* Deals with the goals that still wait at the end of the plan, and arrives. */
void solver_finish(struct solver *solver, struct goal *end);
/* The waiting goal that bounds the unknown, or NULL. */
const struct goal *solver_draw_of(const struct solver *solver, const struct unknown *unknown);

/* A value that is known, or a datum for it, of which some keys may be masked. */
struct target {
    value value;
    const struct datum *datum;
    const struct masked_key *masked;
};

/* What was reported of a variable; false if nothing. */
bool solver_target(const struct solver *solver, uint32_t variable, struct target *target);

/* Each gives a finite set that holds every value of the open unknown with which the formula can be
 * true, or the expression can be the target; VALUE_NONE if it cannot tell. */
value witnesses_of_formula(struct solver *solver, const struct unknown *unknown,
                           const struct ir *formula);
value witnesses_of_target(struct solver *solver, const struct unknown *unknown,
                          const struct ir *expression, struct target target);
