/* Works out a finder from the form of a formula. */
#include "obligations/finder_tree.h"
#include "value/set.h"

/* An \E is planned twice, so nested ones multiply. Past this many nodes nothing more is learnt. */
enum { MOST_PLANNED = 20000 };

typedef VECTOR(const struct finder *) finder_vector;

struct planner {
    const struct quarry *quarry;
    struct scope *scope;
    enum ir_level level; /* the highest that can be evaluated where the finder runs */
    size_t nodes;
};

static const struct finder *plan(struct planner *self, const struct ir *written, bool truth);

static struct finder *make(struct scope *scope, enum finder_kind kind) {
    struct finder *finder = arena_alloc(&scope->arena, sizeof *finder);
    *finder = (struct finder){
        .kind = kind, .cost = kind, .is_dependable = kind != FIND_TEST && kind != FIND_WRITE};
    return finder;
}

static struct finder *of_parts(struct scope *scope, enum finder_kind kind,
                               const struct finder *const *parts, size_t count) {
    struct finder *finder = make(scope, kind);
    finder->count = count;
    if (count)
        finder->parts = arena_copy(&scope->arena, parts, count * sizeof *parts);
    return finder;
}

static void add_by_cost(finder_vector *sorted, const struct finder *part) {
    vector_push(sorted, part);
    for (size_t at = sorted->count - 1; at && sorted->items[at - 1]->cost > part->cost; at--) {
        sorted->items[at] = sorted->items[at - 1];
        sorted->items[at - 1] = part;
    }
}

/* For a conjunction: any part bounds the values, so the cheapest is tried first. */
static const struct finder *first_of(struct scope *scope, const struct finder *const *parts,
                                     size_t count) {
    finder_vector sorted = {0};
    for (size_t i = 0; i < count; i++) {
        if (parts[i] && parts[i]->kind != FIND_FIRST)
            add_by_cost(&sorted, parts[i]);
        else if (parts[i])
            for (size_t j = 0; j < parts[i]->count; j++)
                add_by_cost(&sorted, parts[i]->parts[j]);
    }
    if (!sorted.count)
        return NULL;
    struct finder *first = of_parts(scope, FIND_FIRST, sorted.items, sorted.count);
    first->cost = sorted.items[0]->cost;
    first->is_dependable = false;
    VECTOR_EACH(part, &sorted)
        first->is_dependable |= (*part)->is_dependable;
    vector_free(&sorted);
    return first;
}

static const struct finder *union_of(struct scope *scope, const struct finder *const *parts,
                                     size_t count) {
    struct finder *all = of_parts(scope, FIND_UNION, parts, count);
    all->cost = FIND_VALUE;
    for (size_t i = 0; i < count; i++) {
        if (!parts[i])
            return NULL;
        all->is_dependable &= parts[i]->is_dependable;
        all->cost = parts[i]->cost > all->cost ? parts[i]->cost : all->cost;
    }
    return all;
}

static bool can_evaluate(const struct planner *self, const struct ir *node) {
    return ir_level(node) <= self->level && binders_cover(self->quarry->known, node);
}

static bool can_enumerate(struct planner *self, const struct ir *set) {
    if (!can_evaluate(self, set))
        return false;
    if (ir_level(set) != LEVEL_CONSTANT || set->summary.free_count)
        return true;
    value constant = scope_constant(self->scope, set, &self->scope->error);
    return constant && value_is_set(constant) && set_size_bound(constant) <= MOST_LISTED;
}

/* The sought name stands in `pattern`, which is related to `other` as the kind says. */
static struct finder *relate(struct planner *self, enum finder_kind kind, const struct ir *pattern,
                             const struct ir *other) {
    struct path path = {0};
    if (!shape_find_path(self->scope->spec, pattern, self->quarry->binder, &path) ||
        !(kind == FIND_MEMBERS ? can_enumerate(self, other) : can_evaluate(self, other)))
        return NULL;
    struct finder *finder = make(self->scope, kind);
    finder->path = path;
    finder->code = scope_compile(self->scope, other);
    return finder;
}

static const struct finder *plan_write(struct planner *self, const struct ir *node) {
    struct keyed_write write;
    struct path path = {0};
    if (self->level != LEVEL_ACTION || !shape_is_keyed_write(self->scope->spec, node, &write) ||
        !shape_find_path(self->scope->spec, write.key, self->quarry->binder, &path))
        return NULL;
    struct finder *finder = make(self->scope, FIND_WRITE);
    finder->path = path;
    finder->variable = write.variable->variable;
    return finder;
}

static const struct finder *plan_equality(struct planner *self, const struct ir *node) {
    const struct finder *finder = relate(self, FIND_VALUE, node->operands[0], node->operands[1]);
    if (!finder)
        finder = relate(self, FIND_VALUE, node->operands[1], node->operands[0]);
    return finder ? finder : plan_write(self, node);
}

static const struct finder *plan_comparison(struct planner *self, const struct ir *node,
                                            bool truth) {
    bool first_is_less = (node->kind == IR_LESS || node->kind == IR_LESS_EQUAL) == truth;
    if (!self->quarry->is_natural)
        return NULL;
    return relate(self, FIND_UP_TO, node->operands[!first_is_less], node->operands[first_is_less]);
}

/* Some member of the set gives the body this truth. */
static const struct finder *plan_witness(struct planner *self, const struct ir *node, bool truth) {
    const struct finder *ways[2] = {plan(self, node->operands[1], truth), NULL};
    if (!can_enumerate(self, node->operands[0]))
        return ways[0];
    vector_push(self->quarry->known, node->binder);
    const struct finder *body = plan(self, node->operands[1], truth);
    self->quarry->known->count--;
    if (body) {
        struct finder *each = of_parts(self->scope, FIND_EACH, &body, 1);
        each->is_dependable = body->is_dependable;
        each->slot = scope_slot(self->scope, node->binder);
        each->code = scope_compile(self->scope, node->operands[0]);
        ways[1] = each;
    }
    return first_of(self->scope, ways, COUNT_OF(ways));
}

static const struct finder *plan_junction(struct planner *self, const struct ir *node, bool truth) {
    const struct finder **parts = arena_alloc(&self->scope->arena, node->count * sizeof *parts);
    for (uint32_t i = 0; i < node->count; i++)
        parts[i] = plan(self, node->operands[i], shape_operand_truth(node, i, truth));
    return shape_junction(node, truth) == JUNCTION_ALL ? first_of(self->scope, parts, node->count)
                                                       : union_of(self->scope, parts, node->count);
}

static const struct finder *plan_choice(struct planner *self, const struct ir *node, bool truth) {
    const struct finder *branches[2];
    for (size_t i = 0; i < COUNT_OF(branches); i++) {
        const struct finder *both[] = {plan(self, node->operands[0], i == 0),
                                       plan(self, node->operands[i + 1], truth)};
        branches[i] = first_of(self->scope, both, COUNT_OF(both));
    }
    return union_of(self->scope, branches, COUNT_OF(branches));
}

/* The action's next state is not the step's. */
static const struct finder *plan_enabled(struct planner *self, const struct ir *action) {
    enum ir_level level = self->level;
    self->level = LEVEL_STATE;
    const struct finder *finder = plan(self, action, true);
    self->level = level;
    return finder;
}

static const struct finder *plan_test(struct planner *self, const struct ir *node, bool truth) {
    if (!can_evaluate(self, node) || node->summary.enumerates)
        return NULL;
    struct finder *test = make(self->scope, FIND_TEST);
    test->code = scope_compile(self->scope, node);
    test->truth = truth;
    test->is_dependable = node->kind == IR_LITERAL && node->literal == value_bool(!truth);
    return test;
}

static const struct finder *plan(struct planner *self, const struct ir *written, bool truth) {
    if (++self->nodes > MOST_PLANNED)
        return NULL;
    if (!ir_mentions(written, self->quarry->binder))
        return plan_test(self, written, truth);
    const struct ir *node = shape_open(self->scope->spec, written);
    switch (node->kind) {
    case IR_AND:
    case IR_OR:
    case IR_IMPLIES:
        return plan_junction(self, node, truth);
    case IR_NOT:
        return plan(self, node->operands[0], !truth);
    case IR_IF:
        return plan_choice(self, node, truth);
    case IR_EXISTS:
    case IR_FORALL:
        return (node->kind == IR_EXISTS) == truth ? plan_witness(self, node, truth) : NULL;
    case IR_ENABLED:
        return truth ? plan_enabled(self, node->operands[0]) : NULL;
    case IR_ANGLE_ACTION:
        return truth ? plan(self, node->operands[0], true) : NULL;
    case IR_EQUAL:
    case IR_NOT_EQUAL:
        return (node->kind == IR_EQUAL) == truth ? plan_equality(self, node) : NULL;
    case IR_IN:
    case IR_NOT_IN:
        if ((node->kind == IR_IN) != truth)
            return NULL;
        return relate(self, FIND_MEMBERS, node->operands[0], node->operands[1]);
    case IR_LESS:
    case IR_LESS_EQUAL:
    case IR_GREATER:
    case IR_GREATER_EQUAL:
        return plan_comparison(self, node, truth);
    default:
        return NULL;
    }
}

const struct finder *finder_for_state(const struct quarry *quarry, const struct ir *node,
                                      bool truth) {
    struct planner planner = {.quarry = quarry, .scope = quarry->scope, .level = LEVEL_STATE};
    return plan(&planner, node, truth);
}

static const struct finder *plan_solving(const struct quarry *quarry, const struct atom *event) {
    const struct ir_summary *summary = &event->node->summary;
    if (!ir_mentions(event->node, quarry->binder))
        return NULL;
    struct finder *solved = make(quarry->scope, FIND_SOLVED);
    bool *is_given = arena_alloc(&quarry->scope->arena, summary->free_count * sizeof *is_given);
    for (uint32_t i = 0; i < summary->free_count; i++) {
        is_given[i] = binders_include(quarry->known, summary->free[i]);
        if (summary->free[i] == quarry->binder)
            solved->slot = i;
    }
    solved->atom = event;
    solved->is_given = is_given;
    return solved;
}

const struct finder *finder_for_event(const struct quarry *quarry, const struct atom *event) {
    struct planner planner = {.quarry = quarry, .scope = quarry->scope, .level = LEVEL_ACTION};
    const struct finder *ways[] = {plan(&planner, event->node, true), plan_solving(quarry, event)};
    return first_of(quarry->scope, ways, COUNT_OF(ways));
}

static const struct finder *plan_atom(const struct quarry *quarry, const struct atom *atom,
                                      bool truth, bool at_step) {
    if (atom->kind != ATOM_STATE && !truth)
        return NULL;
    if (atom->kind != ATOM_EVENT)
        return finder_for_state(quarry, atom->node, truth);
    return at_step ? finder_for_event(quarry, atom) : union_of(quarry->scope, NULL, 0);
}

const struct finder *finder_for_formula(const struct quarry *quarry, const struct formula *formula,
                                        enum aim aim, bool at_step) {
    bool truth = aim == AIM_UNBROKEN;
    if (formula->atom)
        return plan_atom(quarry, formula->atom, truth == formula->positive, at_step);
    struct scope *scope = quarry->scope;
    const struct finder **parts = arena_alloc(&scope->arena, formula->count * sizeof *parts);
    for (uint32_t i = 0; i < formula->count; i++)
        parts[i] = finder_for_formula(quarry, formula->operands[i], aim, at_step);
    bool needs_every_part = formula_needs_all(formula) == truth;
    if (formula_is_quantifier(formula))
        return needs_every_part ? NULL : parts[0]; /* its set may be empty */
    if (formula_has_cases(formula))
        return needs_every_part ? parts[0] : NULL; /* a later case may do */
    return needs_every_part ? first_of(scope, parts, formula->count)
                            : union_of(scope, parts, formula->count);
}

bool finder_is_dependable(const struct finder *finder) {
    return finder && finder->is_dependable;
}
