/* Solves a refused step again, and keeps the reason of the attempt that got furthest. */
#include "model/fit.h"
#include "model/refusal.h"
#include "model/safety.h"
#include "value/print.h"

/* Whether an attempt that has reached this stage, and fitted so many reports, is the best so far.
 * If so, the caller gives `best` its summary and reason. */
static bool explainer_advances(struct explainer *explainer, enum stage stage, size_t fitted,
                               enum refusal_kind kind) {
    const struct path *path = &explainer->solver.path;
    uint64_t progress = (uint64_t)stage << 56 | (uint64_t)(fitted & 0x7fffff) << 33 |
                        (uint64_t)!path->forbidden << 32 | path->passed;
    if (explainer->best.summary && progress <= explainer->best.progress)
        return false;
    explainer->best.kind = kind;
    explainer->best.progress = progress;
    return true;
}

static void blame_argument(struct explainer *explainer, const struct goal *match) {
    struct solver *solver = &explainer->solver;
    const struct ir *node = match->formula->node;
    const char *name = match->clause->action->info.parameters[match->argument];
    const struct datum *reported = &solver->arguments[match->argument];
    value expected = term_try(&solver->model->terms, node, solver->scope);
    const char *verdict =
        arena_printf(explainer->arena, "is what the model passes as %s, %s%s, but %s was reported",
                     name, expected ? "and is " : "",
                     expected ? arena_print_value(explainer->arena, expected) : "always",
                     arena_print_datum(explainer->arena, reported));
    blame_as_written(solver->model, node, verdict, solver->scope, explainer->arena,
                     &explainer->best);
}

static void blame_draw(struct explainer *explainer, const struct goal *draw, bool is_empty) {
    struct solver *solver = &explainer->solver;
    struct arena *arena = explainer->arena;
    const char *verdict = is_empty ? "cannot hold, as that set is empty" : "is false";
    blame_as_written(solver->model, draw->formula->node, verdict, solver->scope, arena,
                     &explainer->best);
    if (!is_empty && solver->arguments && draw->argument != NO_ARGUMENT)
        explainer->best.summary = arena_printf(
            arena, "argument %u is outside the bound that the next-state action gives it: %s",
            draw->argument + 1, explainer->best.summary);
}

static void blame_starved(struct explainer *explainer, const struct goal *goal,
                          const struct unknown *starved) {
    struct solver *solver = &explainer->solver;
    struct target target;
    const char *verdict = arena_printf(explainer->arena, "holds for no %s", starved->name);
    if (goal->kind == GOAL_ASSIGN && solver_target(solver, goal->unknown->variable, &target))
        verdict = arena_printf(explainer->arena, "cannot give the reported %s for any %s",
                               target.value ? arena_print_value(explainer->arena, target.value)
                                            : arena_print_datum(explainer->arena, target.datum),
                               starved->name);
    blame_as_written(solver->model, goal->formula->node, verdict, solver->scope, explainer->arena,
                     &explainer->best);
}

static void refuse(struct solver *solver, const struct goal *goal, const struct unknown *starved) {
    struct explainer *explainer = (struct explainer *)solver;
    if (!explainer_advances(explainer, STAGE_ACTION, 0, REFUSAL_ACTION))
        return;
    bool is_own_bound = goal->kind == GOAL_DRAW && (!starved || starved == goal->unknown);
    if (goal->kind == GOAL_MATCH)
        blame_argument(explainer, goal);
    else if (is_own_bound)
        blame_draw(explainer, goal, !*goal->unknown->cell);
    else if (starved)
        blame_starved(explainer, goal, starved);
    else
        blame_formula(solver->model, goal->formula->node, solver->scope, explainer->arena,
                      &explainer->best);
    if (goal->within && (!solver->step || !solver->step->action))
        explainer->best.name = goal->within->info.name;
}

void explainer_begin(struct explainer *explainer, const char *name, struct arena *arena) {
    explainer->solver.refuse = refuse;
    explainer->arena = arena;
    explainer->best = (struct refusal){.kind = REFUSAL_ACTION, .name = name};
}

struct refusal explainer_end(struct explainer *explainer, const struct error *doubt) {
    struct refusal refusal = explainer->best;
    struct arena *arena = explainer->arena;
    if (!refusal.summary) {
        refusal.summary = doubt ? arena_strdup(arena, doubt->message) : "no step of the model fits";
        refusal.reason = datum_empty(DATUM_OBJECT);
    }
    refusal.name = arena_strdup(arena, refusal.name);
    return refusal;
}

/* For a step with no label, the action that this attempt took. */
static void name_attempt(struct explainer *explainer) {
    const struct solver *solver = &explainer->solver;
    if (!solver->step->action && !solver->initial)
        explainer->best.name =
            solver->path.named ? solver->path.named->action->info.name : "stutter";
}

static void blame_report(struct explainer *explainer, const struct report *report,
                         const struct datum *reported, const value *state) {
    struct solver *solver = &explainer->solver;
    struct model *model = solver->model;
    const struct unknown *variable = report->name->variable;
    bool is_after = state == model->terms.cells;
    struct mismatch mismatch = {report->name->text,
                                solver->initial ? "initially"
                                : is_after      ? "after"
                                                : "before",
                                reported,
                                .span = variable
                                            ? model->spec->variables.items[variable->variable].span
                                            : report->name->call->node->span};
    const struct goal *giver = variable && is_after && (solver->path.route || solver->initial)
                                   ? solver->givers[variable->variable]
                                   : NULL;
    if (giver) {
        mismatch.span = giver->formula->node->span;
        mismatch.is_given = true;
    }
    report_value(model, report, state, &mismatch.expected);
    blame_mismatch(model, &mismatch, explainer->arena, &explainer->best);
}

static size_t count_fitting(struct model *model, const report_list *snapshot, const value *state) {
    size_t fitting = 0;
    VECTOR_EACH(report, snapshot) {
        value found;
        report_value(model, report, state, &found);
        fitting += found && datum_matches(&model->vocabulary, report->datum, found);
    }
    return fitting;
}

/* False if the snapshot fits. */
static bool explain_snapshot(struct explainer *explainer, enum stage stage,
                             const report_list *snapshot, const value *state) {
    struct solver *solver = &explainer->solver;
    const struct report *misfit = snapshot_misfit(solver, snapshot, state);
    value found;
    if (misfit && report_value(solver->model, misfit, state, &found) == EVAL_OK &&
        explainer_advances(explainer, stage, count_fitting(solver->model, snapshot, state),
                           REFUSAL_SNAPSHOT)) {
        blame_report(explainer, misfit, misfit->datum, state);
        if (stage == STAGE_AFTER)
            name_attempt(explainer);
    }
    return misfit;
}

static bool explain_updates(struct explainer *explainer) {
    struct solver *solver = &explainer->solver;
    const struct report *misfit = updates_misfit(solver);
    if (misfit && explainer_advances(explainer, STAGE_AFTER,
                                     solver->step->after.count +
                                         (size_t)(misfit - solver->step->updates.items),
                                     REFUSAL_SNAPSHOT)) {
        struct datum updated = value_to_datum(
            explainer->arena, solver->updated[misfit->name->variable->variable], VALUE_UNABRIDGED);
        blame_report(explainer, misfit, &updated, solver->model->terms.cells);
        name_attempt(explainer);
    }
    return misfit;
}

static void blame_forbidden(struct explainer *explainer, const struct goal *goal) {
    struct solver *solver = &explainer->solver;
    struct arena *arena = explainer->arena;
    const struct action *action = goal->clause->action;
    explainer->best.name = action->info.name;
    if (goal->kind == GOAL_ENTER) {
        explainer->best.summary = arena_printf(
            arena, "it fits only as %s, which is the environment's", action->info.name);
        explainer->best.reason =
            reason_at(arena, arena_strdup(arena, action->info.name), action->definition->span);
        return;
    }
    struct term *guards = term_sparing(&solver->model->terms, goal->formula);
    value unopened = step_unopened_guard(
        solver->step, solver->guards, term_try(&solver->model->terms, guards->node, solver->scope));
    blame_as_written(solver->model, goal->formula->node, "", solver->scope, arena,
                     &explainer->best);
    datum_put(arena, &explainer->best.reason, "guard",
              value_to_datum(arena, unopened, REASON_ITEMS));
    struct datum opened = solver->step->fields->guards;
    opened.kind = DATUM_SET;
    explainer->best.summary =
        arena_printf(arena, "%s%s%s needs the guard %s, but %s%s",
                     solver->step->action ? "" : "it fits only as ", action->info.name,
                     solver->step->action ? "" : ", which", arena_print_value(arena, unopened),
                     opened.count ? "the guards opened were " : "none was opened",
                     opened.count ? arena_print_datum(arena, &opened) : "");
}

struct claim_blame {
    struct explainer *explainer;
    const struct name *predicate;
};

static bool blame_reading(void *context) {
    const struct claim_blame *blame = context;
    struct solver *solver = &blame->explainer->solver;
    struct scope scope = {solver->scope.current, NULL};
    if (term_try(&solver->model->terms, blame->predicate->call->node, scope) != VALUE_FALSE)
        return true;
    blame_formula(solver->model, blame->predicate->call->node, scope, blame->explainer->arena,
                  &blame->explainer->best);
    blame->explainer->best.name = blame->predicate->text;
    return false;
}

static void explain_claims(struct explainer *explainer) {
    struct solver *solver = &explainer->solver;
    const struct report *claim = claims_misfit(solver);
    size_t index = claim ? (size_t)(claim - solver->step->claims.items) : 0;
    if (!claim || !explainer_advances(explainer, STAGE_CLAIMS, index, REFUSAL_CLAIM))
        return;
    explainer->best.claim = index;
    explainer->best.summary = NULL;
    each_reading(solver->model, claim->name->parameters, claim->datum->items, claim->name->arity,
                 blame_reading, &(struct claim_blame){explainer, claim->name});
    solver->stopped = true;
}

static void arrive(struct solver *solver, const struct unknown *missing) {
    struct explainer *explainer = (struct explainer *)solver;
    if (explain_snapshot(explainer, STAGE_AFTER, &solver->step->after,
                         solver->model->terms.cells) ||
        explain_updates(explainer))
        return;
    if (solver->path.forbidden) {
        if (explainer_advances(explainer, STAGE_GUARDS, 0, REFUSAL_GUARD))
            blame_forbidden(explainer, solver->path.forbidden);
        return;
    }
    explain_claims(explainer);
    if (missing)
        solver_lacks(solver, missing);
}

static void explain(void *context) {
    struct explainer *explainer = context;
    struct solver *solver = context;
    size_t size = solver->model->variable_count * sizeof *solver->givers;
    solver->givers = memset(nursery_alloc(size), 0, size);
    if (explain_snapshot(explainer, STAGE_BEFORE, &solver->step->before, solver->scope.current))
        return;
    const struct report *stuck = solver_run_step(solver);
    if (!stuck || !explainer_advances(explainer, STAGE_ACTION, 0, REFUSAL_SNAPSHOT))
        return;
    struct arena *arena = explainer->arena;
    uint32_t variable = stuck->name->variable->variable;
    const char *name = arena_strdup(arena, stuck->name->text);
    struct datum values = datum_empty(DATUM_OBJECT);
    datum_put(arena, &values, name,
              value_to_datum(arena, solver->scope.current[variable], REASON_ITEMS));
    explainer->best.reason =
        reason_at(arena, name, solver->model->spec->variables.items[variable].span);
    datum_put(arena, &explainer->best.reason, "values", values);
    explainer->best.summary =
        arena_printf(arena, "the updates %s cannot be applied to %s = %s",
                     arena_print_datum(arena, stuck->datum), name,
                     arena_print_value(arena, solver->scope.current[variable]));
}

struct refusal step_explain(struct step *step, struct state *before, struct arena *arena) {
    const struct ir *whole =
        step->kind >= STEP_INIT ? step->model->spec->init : step->model->spec->next;
    const char *name = step->action              ? step->action->info.name
                       : whole->kind == IR_CALL  ? whole->definition->name
                       : step->kind >= STEP_INIT ? "Init"
                                                 : "Next";
    struct explainer explainer;
    struct error error;
    solver_begin_step(&explainer.solver, step, before);
    explainer_begin(&explainer, name, arena);
    explainer.solver.arrive = arrive;
    explainer.solver.error = &error;
    bool complete =
        step->kind == STEP_SYNC || solver_try(&explainer.solver, explain) == STEP_COMPLETE;
    return explainer_end(&explainer, complete ? NULL : &error);
}

static void blame_breach(void *context, const struct conjunct *conjunct, struct scope scope) {
    struct explainer *explainer = context;
    explainer->best.kind = conjunct->kind == RULE_INVARIANT ? REFUSAL_INVARIANT : REFUSAL_PROPERTY;
    explainer->best.name = conjunct->name;
    blame_formula(explainer->solver.model, conjunct->written->node, scope, explainer->arena,
                  &explainer->best);
}

struct refusal model_explain_safety(struct model *model, struct state *before, struct state *after,
                                    enum safety_scope scope, struct arena *arena) {
    struct explainer explainer = {
        {.model = model},
        arena,
        {.kind = REFUSAL_INVARIANT, .progress = (uint64_t)(STAGE_CLAIMS + 1) << 56, .name = ""}};
    struct error error;
    error_set(&error, "no invariant or property is broken");
    safety_check(model, before, after, scope, blame_breach, &explainer, &error);
    return explainer_end(&explainer, &error);
}
