#include "model/plan.h"

#include "base/hash.h"
#include "model/core.h"

struct planner {
    struct model *model;
    struct plan *plan;
    const struct action *within;
};

static struct goal *lay_out(struct planner *planner, const struct clause *clause,
                            struct goal *next);

static struct goal *new_goal(struct planner *planner, enum goal_kind kind,
                             const struct clause *clause, const struct ir *formula,
                             struct goal *next) {
    struct goal *goal = arena_alloc(&planner->model->spec->arena, sizeof *goal);
    *goal = (struct goal){.kind = kind,
                          .next = next,
                          .clause = clause,
                          .within = planner->within,
                          .formula = formula ? term_of(&planner->model->terms, formula) : NULL,
                          .argument = NO_ARGUMENT,
                          .route_from = UINT32_MAX};
    return goal;
}

static void pin(struct planner *planner, struct goal *draw) {
    const struct ir *call = planner->plan->site->formula;
    for (uint32_t i = 0; i < call->count; i++) {
        const struct ir *argument = call->operands[i];
        if (argument->kind == IR_BOUND && argument->binder == draw->unknown->binder) {
            draw->argument = i;
            draw->pattern = NULL;
            vector_push(&planner->plan->pinned, draw);
            return;
        }
        if (!draw->pattern && ir_mentions(argument, draw->unknown->binder)) {
            draw->argument = i;
            draw->pattern = argument;
        }
    }
}

static struct goal *lay_out_leaf(struct planner *planner, const struct clause *clause,
                                 struct goal *next) {
    static const enum goal_kind kinds[] = {[CLAUSE_TEST] = GOAL_TEST,
                                           [CLAUSE_ASSIGN] = GOAL_ASSIGN,
                                           [CLAUSE_DRAW] = GOAL_DRAW,
                                           [CLAUSE_KEEP] = GOAL_KEEP,
                                           [CLAUSE_OPAQUE] = GOAL_OPAQUE};
    struct goal *goal = new_goal(planner, kinds[clause->kind], clause, clause->formula, next);
    goal->unknown = clause->unknown;
    if (clause->operand)
        goal->operand = term_of(&planner->model->terms, clause->operand);
    if (clause->kind == CLAUSE_DRAW && clause->unknown->binder && planner->plan->site)
        pin(planner, goal);
    return goal;
}

static struct goal *lay_out_branch(struct planner *planner, const struct clause *clause,
                                   const struct clause *child, struct goal *next) {
    struct goal *body = lay_out(planner, child, next);
    if (clause->kind == CLAUSE_ANY)
        return body;
    const struct ir *condition = clause->formula;
    if (child != clause->children[0])
        condition = ir_unary(planner->model->spec, IR_NOT, condition->span, condition);
    return new_goal(planner, GOAL_TEST, clause, condition, body);
}

static struct goal *lay_out_choice(struct planner *planner, const struct clause *clause,
                                   struct goal *next) {
    const struct clause *only = clause_toward(clause, planner->plan->site);
    if (only)
        return lay_out_branch(planner, clause, only, next);
    struct goal *goal = clause->kind == CLAUSE_IF
                            ? new_goal(planner, GOAL_IF, clause, clause->formula, NULL)
                            : new_goal(planner, GOAL_EITHER, clause, NULL, NULL);
    goal->branch_count = clause->count;
    goal->branches =
        arena_alloc(&planner->model->spec->arena, clause->count * sizeof *goal->branches);
    for (size_t i = 0; i < clause->count; i++)
        goal->branches[i] = lay_out_branch(planner, clause, clause->children[i], next);
    return goal;
}

/* Arguments and guards are looked at after the body, whose conditions may be what makes them safe
 * to evaluate. */
static struct goal *lay_out_action(struct planner *planner, const struct clause *clause,
                                   struct goal *next) {
    const struct action *outer = planner->within;
    const struct clause *site = planner->plan->site;
    planner->within = clause->action;
    if (clause->guards && (!site || site == clause))
        next = new_goal(planner, GOAL_GUARDS, clause, clause->guards, next);
    for (uint32_t i = site == clause ? clause->formula->count : 0; i-- > 0;) {
        if (clause->formula->operands[i]->kind == IR_OPERATOR)
            continue;
        next = new_goal(planner, GOAL_MATCH, clause, clause->formula->operands[i], next);
        next->argument = i;
    }
    struct goal *body = lay_out(planner, clause->children[0], next);
    struct goal *enter = new_goal(planner, GOAL_ENTER, clause, NULL, body);
    enter->is_whole_step = clause_is_whole_step(clause);
    planner->within = outer;
    return enter;
}

static struct goal *lay_out(struct planner *planner, const struct clause *clause,
                            struct goal *next) {
    switch (clause->kind) {
    case CLAUSE_ALL:
        for (size_t i = clause->count; i-- > 0;)
            next = lay_out(planner, clause->children[i], next);
        return next;
    case CLAUSE_ANY:
    case CLAUSE_IF:
        return lay_out_choice(planner, clause, next);
    case CLAUSE_ACTION:
        return lay_out_action(planner, clause, next);
    default:
        return lay_out_leaf(planner, clause, next);
    }
}

struct plan *plan_new(struct model *model, const struct clause *root, const struct clause *site) {
    struct plan *plan = arena_alloc(&model->spec->arena, sizeof *plan);
    *plan = (struct plan){.root = root, .site = site};
    vector_push(&model->plans, plan);
    struct planner planner = {model, plan, NULL};
    plan->start = lay_out(&planner, root, new_goal(&planner, GOAL_END, root, NULL, NULL));
    return plan;
}

struct plan *plan_of_site(struct model *model, struct action *action, size_t site) {
    if (!action->plans)
        action->plans =
            arena_zalloc(&model->spec->arena, action->sites.count * sizeof *action->plans);
    if (!action->plans[site])
        action->plans[site] = plan_new(model, model->next->root, action->sites.items[site]);
    return action->plans[site];
}

uint32_t route_find(struct model *model, uint32_t from, uint32_t action) {
    const struct route *parent = model->routes.items[from];
    for (size_t i = 0; i < parent->count; i++)
        if (parent->actions[i] == action)
            return from;
    uint64_t hash = hash_word((uint64_t)from << 32 | action);
    struct route *route = table_find(&model->turns, hash, NULL, NULL);
    if (!route) {
        size_t size = parent->count * sizeof action;
        route = arena_alloc(&model->spec->arena, sizeof *route + size + sizeof action);
        route->number = model->routes.count;
        route->count = parent->count + 1;
        memcpy(route->actions, parent->actions, size);
        route->actions[parent->count] = action;
        vector_push(&model->routes, route);
        table_add(&model->turns, hash, route);
    }
    return route->number;
}

void route_archive(struct archive *archive, struct model *model, uint32_t *route) {
    const struct route *written = model->routes.items[archive->reading ? ROUTE_STUTTER : *route];
    size_t count = archive_count(archive, written->count);
    *route = ROUTE_STUTTER;
    for (size_t i = 0; i < count; i++) {
        size_t action = archive_count(archive, archive->reading ? 0 : written->actions[i]);
        *route = route_find(model, *route, action);
    }
}
