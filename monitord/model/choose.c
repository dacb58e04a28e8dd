/* Which open unknown the solver fills next, and with what. */
#include "model/solver.h"

/* Up to FEW members, a bound is simply gone through. Beyond EARLY_MAX, the choice waits for the end
 * of the plan, in case a later goal narrows it. Beyond FINAL_MAX, the value must be reported. */
enum { FEW = 4, EARLY_MAX = 64, FINAL_MAX = 1 << 20, GUESSES_DEEP = 4 };

struct choice {
    value candidates;
    uint64_t size;
    const struct goal *source; /* NULL for a report */
};

struct chooser {
    struct solver *solver;
    const struct goal *current; /* a goal that does not wait yet, or NULL */
    struct goal *resume;
    uint64_t limit;
};

const struct goal *solver_draw_of(const struct solver *solver, const struct unknown *unknown) {
    VECTOR_EACH(goal, &solver->model->waiting)
        if ((*goal)->kind == GOAL_DRAW && (*goal)->unknown == unknown && !(*goal)->settled)
            return *goal;
    return NULL;
}

bool solver_target(const struct solver *solver, uint32_t variable, struct target *target) {
    *target = (struct target){.value = solver->updated ? solver->updated[variable] : VALUE_NONE};
    if (target->value || !solver->step)
        return target->value;
    VECTOR_EACH(report, &solver->step->after)
        if (report->name->variable == &solver->model->terms.variables[variable])
            target->datum = report->datum;
    return target->datum;
}

static void consider(const struct solver *solver, struct choice *best, value candidates,
                     const struct goal *source) {
    if (!value_is_set(candidates))
        return;
    uint64_t size = set_size_bound(candidates);
    if (size < best->size && (size || !solver->path.tolerance))
        *best = (struct choice){candidates, size, source};
}

static void consider_goal(struct solver *solver, struct choice *best, const struct unknown *unknown,
                          const struct goal *goal) {
    if (best->size <= 1 || goal->settled || goal->kind == GOAL_IF || goal->kind == GOAL_GUARDS ||
        (goal->kind == GOAL_DRAW && goal->unknown == unknown))
        return;
    const struct ir *node = goal->formula->node;
    value candidates =
        goal->kind == GOAL_MATCH
            ? witnesses_of_target(solver, unknown, node,
                                  (struct target){.datum = &solver->arguments[goal->argument]})
            : witnesses_of_formula(solver, unknown, node);
    consider(solver, best, candidates, goal);
}

static value reported_values(struct solver *solver, const struct unknown *variable) {
    struct target target;
    if (!solver_target(solver, variable->variable, &target))
        return VALUE_NONE;
    return target.value ? set_singleton(target.value)
                        : datum_readings(&solver->model->vocabulary, target.datum, variable->shape);
}

static struct choice best_choice(const struct chooser *chooser, const struct unknown *unknown) {
    struct solver *solver = chooser->solver;
    struct model *model = solver->model;
    struct choice best = {.size = UINT64_MAX};
    if (!unknown->binder)
        consider(solver, &best, reported_values(solver, unknown), NULL);
    VECTOR_EACH(entry, &model->waiting) {
        struct goal *goal = *entry;
        if (goal->kind != GOAL_DRAW || goal->unknown != unknown)
            continue;
        value bound;
        if (!goal->bound &&
            term_evaluate(&model->terms, goal->operand, solver->scope, &bound) == EVAL_OK)
            cell_fill(model, &goal->bound, bound);
        consider(solver, &best, goal->bound, goal);
    }
    if (best.size <= FEW && !solver->refuse)
        return best;
    if (chooser->current)
        consider_goal(solver, &best, unknown, chooser->current);
    VECTOR_EACH(goal, &model->waiting)
        consider_goal(solver, &best, unknown, *goal);
    return best;
}

static bool branch_on_needs(const struct chooser *chooser, const struct term *term,
                            const struct unknown *except);

/* Where the unknown's bound has open names itself, those are chosen first. */
static bool branch_on(const struct chooser *chooser, const struct unknown *unknown) {
    struct solver *solver = chooser->solver;
    struct choice choice = best_choice(chooser, unknown);
    if (choice.size > chooser->limit) {
        const struct goal *draw = unknown->binder ? solver_draw_of(solver, unknown) : NULL;
        return draw && branch_on_needs(chooser, draw->operand, unknown);
    }
    if (solver->refuse && !solver->guessing && choice.source && set_is_empty(choice.candidates))
        solver->refuse(solver, choice.source, unknown);
    solver_branch(solver, chooser->resume, unknown, choice.candidates);
    return true;
}

static bool branch_on_needs(const struct chooser *chooser, const struct term *term,
                            const struct unknown *except) {
    for (size_t i = 0; i < term->need_count; i++)
        if (!term->needs[i]->held && term->needs[i] != except && branch_on(chooser, term->needs[i]))
            return true;
    return false;
}

bool solver_choose(struct solver *solver, struct goal *goal) {
    const struct unknown *missing = solver->model->terms.missing;
    struct chooser chooser = {solver, goal, goal, EARLY_MAX};
    return missing->binder ? branch_on_needs(&chooser, goal->formula, NULL)
                           : branch_on(&chooser, missing);
}

/* A draw of a value that nothing has asked for. It holds if its set has a member. */
static bool is_idle(const struct goal *goal) {
    return goal->kind == GOAL_DRAW && !*goal->unknown->cell;
}

static bool branch_at_end(struct solver *solver, struct goal *end) {
    struct model *model = solver->model;
    struct chooser chooser = {solver, NULL, end, FINAL_MAX};
    for (size_t i = 0; i < model->waiting.count; i++) {
        const struct goal *goal = model->waiting.items[i];
        if (goal->settled)
            continue;
        if (branch_on_needs(&chooser, is_idle(goal) ? goal->operand : goal->formula, NULL))
            return true;
        if (!is_idle(goal) && solver_attempt(solver, goal) == OUTCOME_OPEN &&
            !model->terms.missing->binder && branch_on(&chooser, model->terms.missing))
            return true;
    }
    for (size_t i = 0; i < solver->wanted_count; i++)
        if (!solver->wanted[i]->held && branch_on(&chooser, solver->wanted[i]))
            return true;
    for (size_t i = 0; solver->needs_state && i < model->variable_count; i++)
        if (!model->terms.cells[i] && branch_on(&chooser, &model->terms.variables[i]))
            return true;
    return false;
}

/* Settles a goal whose evaluation never reaches the names that are open. */
static bool settle_sparing(struct solver *solver, struct goal *end) {
    struct model *model = solver->model;
    VECTOR_EACH(entry, &model->waiting) {
        struct goal *goal = *entry;
        if (goal->settled || is_idle(goal))
            continue;
        struct goal spared = *goal;
        struct term **term = goal->operand ? &spared.operand : &spared.formula;
        *term = term_sparing(&model->terms, *term);
        const struct goal *forbidden = solver->path.forbidden;
        enum outcome outcome = solver_attempt(solver, &spared);
        solver->at = goal;
        if (solver->path.forbidden != forbidden)
            solver->path.forbidden = goal;
        if (outcome >= OUTCOME_OPEN)
            continue;
        if (solver_accepts(solver, goal, outcome)) {
            cell_fill(model, &goal->settled, VALUE_TRUE);
            solver->woken = true;
            solver_proceed(solver, end);
        }
        return true;
    }
    return false;
}

static enum outcome attempt_idle(struct solver *solver, const struct goal *draw) {
    struct terms *terms = &solver->model->terms;
    value bound;
    solver->at = draw;
    enum eval_result result = term_evaluate(terms, draw->operand, solver->scope, &bound);
    if (result != EVAL_OK)
        return result == EVAL_UNSET      ? OUTCOME_OPEN
               : result == EVAL_INFINITE ? OUTCOME_INFINITE
                                         : OUTCOME_FAULT;
    if (!value_is_set(bound))
        value_fail_kind("a set", bound);
    if (set_is_infinite(bound))
        return OUTCOME_HOLDS;
    if (set_is_finite(bound))
        return set_is_empty(bound) ? OUTCOME_FALSE : OUTCOME_HOLDS;
    terms->missing = draw->unknown;
    return OUTCOME_OPEN;
}

/* False if the path ends here. Otherwise `missing` is the first unknown that a goal still needs. */
static bool close_waiting(struct solver *solver, const struct unknown **missing) {
    VECTOR_EACH(entry, &solver->model->waiting) {
        const struct goal *goal = *entry;
        if (goal->settled)
            continue;
        enum outcome outcome =
            is_idle(goal) ? attempt_idle(solver, goal) : solver_attempt(solver, goal);
        if (outcome == OUTCOME_OPEN && !*missing)
            *missing = solver->model->terms.missing;
        if (outcome == OUTCOME_OPEN || (outcome > OUTCOME_OPEN && *missing))
            continue;
        if (!solver_accepts(solver, goal, outcome))
            return false;
    }
    return true;
}

static const struct unknown *first_unfilled(const struct solver *solver) {
    const struct terms *terms = &solver->model->terms;
    for (size_t i = 0; i < solver->wanted_count; i++)
        if (!solver->wanted[i]->held)
            return solver->wanted[i];
    for (size_t i = 0; solver->needs_state && i < solver->model->variable_count; i++)
        if (!terms->cells[i])
            return &terms->variables[i];
    return NULL;
}

static struct value_list list_guesses(const struct solver *solver, const struct unknown *unknown) {
    static const int64_t numbers[] = {0, 1, 2, -1, (int64_t)1 << 40, -((int64_t)1 << 40)};
    struct value_list guesses = {0};
    for (size_t i = 0; solver->hints && i < solver->hints->count; i++) {
        value readings =
            datum_readings(&solver->model->vocabulary, &solver->hints->items[i], unknown->shape);
        struct value_iterator each = set_iterate(readings ? readings : VALUE_EMPTY_SET);
        for (value reading; (reading = iterator_next(&each));)
            value_list_push(&guesses, reading);
    }
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        value_list_push(&guesses, value_int(numbers[i]));
    value_list_push(&guesses, value_cstring(""));
    value_list_push(&guesses, value_cstring("?"));
    value_list_push(&guesses, VALUE_EMPTY_SEQUENCE);
    value_list_push(&guesses, VALUE_EMPTY_SET);
    return guesses;
}

/* Where the result is the same whatever the unknown is, any one value that fits is as good as all.
 */
static bool guess(struct solver *solver, struct goal *end, const struct unknown *unknown) {
    if (solver->guessing == GUESSES_DEEP || solver->path.tolerance)
        return false;
    struct value_list guesses = list_guesses(solver, unknown);
    size_t arrivals = solver->arrivals;
    solver->guessing++;
    for (size_t i = 0; i < guesses.count && solver->arrivals == arrivals; i++)
        solver_branch(solver, end, unknown, set_singleton(guesses.items[i]));
    solver->guessing--;
    return solver->arrivals != arrivals;
}

void solver_finish(struct solver *solver, struct goal *end) {
    const struct unknown *unfilled = first_unfilled(solver), *missing = NULL;
    if ((solver->model->waiting.count || unfilled) &&
        (branch_at_end(solver, end) || settle_sparing(solver, end) ||
         !close_waiting(solver, &missing)))
        return;
    if (!missing && !unfilled) {
        unsigned guessing = solver->guessing;
        solver->arrivals++;
        solver->guessing = 0; /* what goes wrong from here on is not the guess's doing */
        solver->arrive(solver, NULL);
        solver->guessing = guessing;
    } else if ((unfilled || !guess(solver, end, missing)) && !solver->guessing) {
        solver->arrive(solver, missing ? missing : unfilled);
    }
}

static void suggest_reports(const struct solver *solver, const struct goal *draw,
                            struct text *out) {
    const struct model *model = solver->model;
    const char *joint = ": report it ";
    if (draw && draw->argument != NO_ARGUMENT) {
        text_printf(out, "%sin argument %u", joint, draw->argument + 1);
        joint = ", or ";
    }
    for (size_t i = 0; solver->needs_state && i < model->variable_count; i++)
        if (!model->terms.cells[i]) {
            text_printf(out, "%sthrough %s in %s", joint, model->terms.variables[i].name,
                        solver->initial ? "the `state` of an init event" : "`after`");
            joint = ", or ";
        }
    if (joint[0] == ':')
        text_add(out, ": report it as an argument of the action");
}

void solver_lacks(struct solver *solver, const struct unknown *missing) {
    if (!solver_doubt(solver, STEP_NEEDS_VALUE))
        return;
    const struct route *route = solver->model->routes.items[solver->path.route];
    const struct goal *draw = solver_draw_of(solver, missing);
    struct text message = {0};
    text_add(&message, solver->step && solver->step->action ? solver->step->action->info.name
                       : route->count    ? model_action(solver->model, route->actions[0])->name
                       : solver->initial ? "the initial predicate"
                                         : "the formula");
    text_printf(&message, " leaves the value of %s open", missing->name);
    if (draw) {
        text_add(&message, " over ");
        span_quote(&message, draw->operand->node->span);
        text_add(&message, ", which is too large to go through");
    }
    suggest_reports(solver, draw, &message);
    if (draw)
        span_error(solver->error, draw->operand->node->span, "%s", text_string(&message));
    else
        error_set(solver->error, "%s", text_string(&message));
    text_free(&message);
}
