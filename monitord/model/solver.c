/* The solver's way through a plan. */
#include "model/solver.h"

bool solver_doubt(struct solver *solver, enum step_result cause) {
    if (solver->guessing || solver->result != STEP_COMPLETE)
        return false;
    solver->result = cause;
    return solver->error;
}

void solver_fault(struct solver *solver, enum eval_result failure) {
    if (solver_doubt(solver, failure == EVAL_INFINITE ? STEP_NEEDS_VALUE : STEP_FAILED))
        eval_describe_failure(solver->model->evaluator, solver->error);
}

static enum outcome of_failure(enum eval_result failure) {
    return failure == EVAL_UNSET      ? OUTCOME_OPEN
           : failure == EVAL_INFINITE ? OUTCOME_INFINITE
                                      : OUTCOME_FAULT;
}

static enum outcome of_truth(bool holds) {
    return holds ? OUTCOME_HOLDS : OUTCOME_FALSE;
}

static inline enum outcome give(struct solver *solver, uint32_t variable, value content) {
    value *cell = &solver->model->terms.cells[variable];
    if (*cell)
        return of_truth(value_equal(*cell, content));
    cell_fill(solver->model, cell, content);
    solver->woken = true;
    if (solver->givers)
        solver->givers[variable] = solver->at;
    return OUTCOME_HOLDS;
}

static enum outcome forbid(struct solver *solver, const struct goal *goal) {
    if (!solver->refuse)
        return OUTCOME_FALSE;
    if (!solver->path.forbidden)
        solver->path.forbidden = goal;
    return OUTCOME_HOLDS;
}

static inline enum outcome attempt_keep(struct solver *solver, const struct goal *goal) {
    const value *current = solver->scope.current;
    const uint32_t *variable = goal->clause->variables, *end = variable + goal->clause->count;
    for (; variable != end; variable++)
        if (give(solver, *variable, current[*variable]) != OUTCOME_HOLDS)
            return OUTCOME_FALSE;
    return OUTCOME_HOLDS;
}

static inline enum outcome attempt_test(struct solver *solver, const struct goal *goal) {
    bool holds;
    enum eval_result result =
        term_test(&solver->model->terms, goal->formula, solver->scope, &holds);
    return result == EVAL_OK ? of_truth(holds) : of_failure(result);
}

static inline enum outcome attempt_assign(struct solver *solver, const struct goal *goal) {
    value found;
    enum eval_result result =
        term_evaluate(&solver->model->terms, goal->operand, solver->scope, &found);
    return result == EVAL_OK ? give(solver, goal->unknown->variable, found) : of_failure(result);
}

static inline enum outcome attempt_draw(struct solver *solver, const struct goal *goal) {
    struct terms *terms = &solver->model->terms;
    value drawn = *goal->unknown->cell, bound = goal->bound;
    if (!drawn) {
        terms->missing = goal->unknown;
        return OUTCOME_OPEN;
    }
    enum eval_result result =
        bound ? EVAL_OK : term_evaluate(terms, goal->operand, solver->scope, &bound);
    return result == EVAL_OK ? of_truth(set_contains(bound, drawn)) : of_failure(result);
}

static inline enum outcome attempt_match(struct solver *solver, const struct goal *goal) {
    struct model *model = solver->model;
    if (!solver->arguments || solver->arguments[goal->argument].kind == DATUM_ANY)
        return OUTCOME_HOLDS;
    value found;
    enum eval_result result = term_evaluate(&model->terms, goal->formula, solver->scope, &found);
    if (result != EVAL_OK)
        return of_failure(result);
    return of_truth(datum_matches(&model->vocabulary, &solver->arguments[goal->argument], found));
}

static enum outcome attempt_guards(struct solver *solver, const struct goal *goal) {
    value guards;
    enum eval_result result =
        term_evaluate(&solver->model->terms, goal->formula, solver->scope, &guards);
    if (result != EVAL_OK)
        return of_failure(result);
    return step_unopened_guard(solver->step, solver->guards, guards) ? forbid(solver, goal)
                                                                     : OUTCOME_HOLDS;
}

/* As a test, \cdot would take a variable that is open to be free to have any value. */
static enum outcome attempt_opaque(struct solver *solver, const struct goal *goal) {
    struct model *model = solver->model;
    enum outcome outcome = attempt_test(solver, goal);
    bool may_give = outcome == OUTCOME_HOLDS && goal->formula->node->summary.enumerates;
    for (size_t i = 0; may_give && i < model->variable_count; i++)
        if (!model->terms.cells[i]) {
            model->terms.missing = &model->terms.variables[i];
            return OUTCOME_OPEN;
        }
    return outcome;
}

static inline __attribute__((always_inline)) enum outcome attempt(struct solver *solver,
                                                                  const struct goal *goal) {
    solver->at = goal;
    switch (goal->kind) {
    case GOAL_KEEP:
        return attempt_keep(solver, goal);
    case GOAL_ASSIGN:
        return attempt_assign(solver, goal);
    case GOAL_DRAW:
        return attempt_draw(solver, goal);
    case GOAL_MATCH:
        return attempt_match(solver, goal);
    case GOAL_GUARDS:
        return solver->guards == GUARDS_IGNORED ? OUTCOME_HOLDS : attempt_guards(solver, goal);
    case GOAL_OPAQUE:
        return attempt_opaque(solver, goal);
    default:
        return attempt_test(solver, goal);
    }
}

enum outcome solver_attempt(struct solver *solver, const struct goal *goal) {
    return attempt(solver, goal);
}

bool solver_accepts(struct solver *solver, const struct goal *goal, enum outcome outcome) {
    if (outcome == OUTCOME_HOLDS) {
        solver->path.passed++;
        return true;
    }
    if (solver->path.tolerance) {
        solver->path.tolerance--;
        return true;
    }
    if (outcome != OUTCOME_FALSE)
        solver_fault(solver, outcome == OUTCOME_INFINITE ? EVAL_INFINITE : EVAL_FAILED);
    else if (solver->refuse && !solver->guessing)
        solver->refuse(solver, goal, NULL);
    return false;
}

/* Tries the waiting goals again. A failure counts only once the goals before it have held, since
 * one of them may be what rules it out. */
static bool review(struct solver *solver) {
    struct model *model = solver->model;
    while (solver->woken) {
        solver->woken = false;
        bool in_doubt = false;
        VECTOR_EACH(entry, &model->waiting) {
            struct goal *goal = *entry;
            if (goal->settled)
                continue;
            enum outcome outcome = solver_attempt(solver, goal);
            if (outcome == OUTCOME_OPEN || (outcome > OUTCOME_OPEN && in_doubt))
                in_doubt = true;
            else if (solver_accepts(solver, goal, outcome))
                cell_fill(model, &goal->settled, VALUE_TRUE);
            else
                return false;
        }
    }
    return true;
}

static bool any_waits(const struct model *model) {
    VECTOR_EACH(goal, &model->waiting)
        if (!(*goal)->settled)
            return true;
    return false;
}

void solver_branch(struct solver *solver, struct goal *resume, const struct unknown *unknown,
                   value candidates) {
    struct value_iterator each = set_iterate(candidates);
    struct mark mark = solver_mark(solver);
    for (value candidate; !solver->stopped && (candidate = iterator_next(&each));) {
        value_spend(1);
        solver_fill(solver, unknown, candidate);
        solver_proceed(solver, resume);
        solver_return(solver, &mark);
    }
}

static void take_each_branch(struct solver *solver, const struct goal *goal) {
    struct mark mark = solver_mark(solver);
    value_spend(goal->branch_count);
    for (size_t i = 0; i < goal->branch_count && !solver->stopped; i++) {
        solver_proceed(solver, goal->branches[i]);
        solver_return(solver, &mark);
    }
}

/* These give the goal to go on with, or NULL if the path has ended or was followed to its end. */

static struct goal *take_if(struct solver *solver, struct goal *goal) {
    enum outcome outcome = solver_attempt(solver, goal);
    if (outcome <= OUTCOME_FALSE)
        return goal->branches[outcome == OUTCOME_FALSE]->next;
    if (outcome != OUTCOME_OPEN || !solver_choose(solver, goal))
        take_each_branch(solver, goal);
    return NULL;
}

static struct goal *take_enter(struct solver *solver, struct goal *goal) {
    if (solver->bars_environment && goal->clause->is_environment &&
        forbid(solver, goal) == OUTCOME_FALSE)
        return NULL;
    if (goal->is_whole_step || !solver->path.named)
        solver->path.named = goal->clause;
    solver->path.route = route_through(solver->model, solver->path.route, goal);
    return goal->next;
}

static bool collect_enumerated(void *context, const value *next) {
    struct model *model = context;
    for (size_t i = 0; i < model->variable_count; i++)
        vector_push(&model->enumerated, value_keep(next[i]));
    return true;
}

static struct value_list enumerate(struct solver *solver, struct goal *goal,
                                   enum eval_result *result) {
    struct model *model = solver->model;
    const struct term *term = goal->formula;
    if (!goal->enumerator)
        goal->enumerator =
            eval_compile(model->evaluator, solver->initial ? PROGRAM_INITIAL : PROGRAM_ACTION,
                         term->node, term->node->summary.free, term->need_count);
    value *arguments = nursery_values(term->need_count);
    for (size_t i = 0; i < term->need_count; i++)
        arguments[i] = term->needs[i]->held;
    value *next = nursery_values(model->variable_count);
    memcpy(next, model->terms.cells, model->variable_count * sizeof *next);
    *result = eval_enumerate(goal->enumerator, arguments, solver->scope.current, next,
                             collect_enumerated, model);
    struct value_list rows = {0};
    while (model->enumerated.count)
        value_list_push(&rows, nursery_adopt(model->enumerated.items[--model->enumerated.count]));
    if (*result == EVAL_CUT_SHORT)
        value_fail_again();
    return rows;
}

/* False if the evaluator cannot follow the goal yet. */
static bool take_opaque(struct solver *solver, struct goal *goal) {
    const struct model *model = solver->model;
    enum eval_result result;
    struct value_list rows = enumerate(solver, goal, &result);
    if (result != EVAL_OK)
        return false;
    if (!rows.count && solver_accepts(solver, goal, OUTCOME_FALSE))
        solver_proceed(solver, goal->next);
    struct mark mark = solver_mark(solver);
    while (rows.count && !solver->stopped) {
        for (size_t i = 0; i < model->variable_count; i++) {
            value given = rows.items[--rows.count];
            if (given && !model->terms.cells[i])
                solver_fill(solver, &model->terms.variables[i], given);
        }
        solver_proceed(solver, goal->next);
        solver_return(solver, &mark);
    }
    return true;
}

/* Takes the draw's value from the reported arguments. False if that led to branches. */
static bool pin(struct solver *solver, struct goal *draw) {
    const struct datum *argument = &solver->arguments[draw->argument];
    const struct unknown *unknown = draw->unknown;
    bool sure = !draw->pattern;
    value only =
        sure ? datum_read(&solver->model->vocabulary, argument, unknown->shape, &sure) : VALUE_NONE;
    if (sure) {
        if (only)
            solver_fill(solver, unknown, only);
        return true;
    }
    value candidates = draw->pattern
                           ? witnesses_of_target(solver, unknown, draw->pattern,
                                                 (struct target){.datum = argument})
                           : datum_readings(&solver->model->vocabulary, argument, unknown->shape);
    if (!candidates || set_is_empty(candidates))
        return true;
    solver_branch(solver, draw, unknown, candidates);
    return false;
}

static struct goal *take_blocked(struct solver *solver, struct goal *goal, enum outcome outcome) {
    struct model *model = solver->model;
    if (outcome != OUTCOME_OPEN) {
        if (outcome == OUTCOME_FALSE || !any_waits(model))
            return solver_accepts(solver, goal, outcome) ? goal->next : NULL;
    } else if (goal->kind == GOAL_OPAQUE && !model->terms.missing->binder) {
        if (take_opaque(solver, goal))
            return NULL;
    } else if ((goal->kind != GOAL_DRAW || *goal->unknown->cell) && solver_choose(solver, goal)) {
        return NULL;
    }
    vector_push(&model->waiting, goal);
    return goal->next;
}

static struct goal *take_leaf(struct solver *solver, struct goal *goal) {
    if (goal->kind == GOAL_DRAW && goal->argument != NO_ARGUMENT && solver->arguments &&
        !*goal->unknown->cell && !pin(solver, goal))
        return NULL;
    enum outcome outcome = attempt(solver, goal);
    if (outcome != OUTCOME_HOLDS)
        return take_blocked(solver, goal, outcome);
    solver->path.passed++;
    return goal->next;
}

void solver_proceed(struct solver *solver, struct goal *goal) {
    while (goal) {
        if (solver->model->waiting.count && !review(solver))
            return;
        switch (goal->kind) {
        case GOAL_END:
            solver_finish(solver, goal);
            return;
        case GOAL_EITHER:
            take_each_branch(solver, goal);
            return;
        case GOAL_IF:
            goal = take_if(solver, goal);
            break;
        case GOAL_ENTER:
            goal = take_enter(solver, goal);
            break;
        default:
            goal = take_leaf(solver, goal);
        }
    }
}

void solver_run(struct solver *solver, const struct plan *plan) {
    struct mark mark = solver_mark(solver);
    value_spend(4);
    solver_proceed(solver, plan->start);
    solver_return(solver, &mark);
}

enum step_result solver_try(struct solver *solver, void (*body)(void *solver)) {
    if (model_try(solver->model, body, solver))
        return solver->result;
    const struct failure *failure = value_failure();
    solver->result = failure_is_limit(failure)           ? STEP_CUT_SHORT
                     : failure->kind == FAILURE_INFINITE ? STEP_NEEDS_VALUE
                                                         : STEP_FAILED;
    if (solver->error && solver->at && solver->at->formula->node->span.source)
        span_error(solver->error, solver->at->formula->node->span, "%s", failure->error.message);
    else if (solver->error)
        error_set(solver->error, "%s", failure->error.message);
    return solver->result;
}
