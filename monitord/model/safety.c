/* Checks the conjuncts against a step, looking only at the instances whose inputs it changed. */
#include "model/safety.h"

#include "model/query.h"
#include "value/diff.h"
#include "value/sequence.h"

#define NO_LEVEL SIZE_MAX

struct check {
    struct model *model;
    struct state *before, *after;
    enum safety_scope extent;
    variable_mask changed;
    breach_visitor *visit;
    void *context;
    struct error *error;
    enum safety result;

    struct conjunct *conjunct;
    struct scope scope;
    size_t level; /* the quantifier that is held to `key`, or NO_LEVEL */
    value key;

    /* The keys that changed, for the last few variables asked about; 1 + the index of each. */
    struct value_list keys[2];
    size_t listed[2];
};

/* Within the first `depth` quantifiers, which are filled. */
static bool was_broken_before(struct check *check, size_t depth) {
    const struct conjunct *conjunct = check->conjunct;
    struct terms *terms = &check->model->terms;
    struct scope before = {check->before->values, NULL};
    for (size_t i = 0; i < depth; i++) {
        value domain = term_try(terms, conjunct->quantifiers[i].domain->node, before);
        if (!value_is_set(domain))
            return true;
        if (!set_contains(domain, conjunct->quantifiers[i].bound->held))
            return false;
    }
    if (depth < conjunct->depth)
        return !value_is_set(term_try(terms, conjunct->quantifiers[depth].domain->node, before));
    return term_try(terms, conjunct->body->node, before) != VALUE_TRUE;
}

static bool is_excused(struct check *check, size_t depth) {
    const struct conjunct *conjunct = check->conjunct;
    if (conjunct->kind == RULE_ACTION)
        return term_try(&check->model->terms, conjunct->stutters->node, check->scope) == VALUE_TRUE;
    return check->extent == SAFETY_CHANGES && was_broken_before(check, depth);
}

static void breach(struct check *check) {
    check->result = SAFETY_BROKEN;
    if (check->visit)
        check->visit(check->context, check->conjunct, check->scope);
}

/* Asks the solver, which can find a witness where the evaluator would enumerate. */
static enum answer solve_written(struct check *check) {
    struct conjunct *conjunct = check->conjunct;
    if (!conjunct->query)
        conjunct->query = query_new(check->model, conjunct->written->node, NULL, 0);
    struct state *first = conjunct->kind == RULE_ACTION ? check->before : check->after;
    struct error ignored;
    return query_holds(conjunct->query, NULL, &(struct transition){first, check->after, NULL},
                       &ignored);
}

/* An evaluation within `depth` quantifiers failed. The formula as written may yet have a value. */
static void settle_failure(struct check *check, size_t depth) {
    const struct conjunct *conjunct = check->conjunct;
    struct error cause;
    eval_describe_failure(check->model->evaluator, &cause);
    if (is_excused(check, depth))
        return;
    enum answer answer = depth >= conjunct->written_depth ? solve_written(check) : ANSWER_UNKNOWN;
    if (answer == ANSWER_NO) {
        breach(check);
    } else if (answer == ANSWER_UNKNOWN && check->result == SAFETY_KEPT) {
        check->result = SAFETY_UNDECIDED;
        error_set(check->error, "%s cannot be evaluated: %s", conjunct->name, cause.message);
    }
}

static void check_instance(struct check *check) {
    const struct conjunct *conjunct = check->conjunct;
    bool holds;
    if (term_test(&check->model->terms, conjunct->body, check->scope, &holds) != EVAL_OK)
        settle_failure(check, conjunct->depth);
    else if (!holds && !is_excused(check, conjunct->depth))
        breach(check);
}

static void check_within(struct check *check, size_t depth);

static void check_member(struct check *check, size_t depth, value member) {
    struct model *model = check->model;
    size_t trail = model->trail.count;
    struct nursery_mark mark = nursery_mark();
    value_spend(1);
    cell_fill(model, check->conjunct->quantifiers[depth].bound->cell, member);
    check_within(check, depth + 1);
    cells_empty_since(model, trail);
    nursery_rewind(mark);
}

static void check_within(struct check *check, size_t depth) {
    const struct conjunct *conjunct = check->conjunct;
    if (depth == conjunct->depth) {
        check_instance(check);
        return;
    }
    const struct quantifier *quantifier = &conjunct->quantifiers[depth];
    value domain;
    if (term_evaluate(&check->model->terms, quantifier->domain, check->scope, &domain) != EVAL_OK) {
        settle_failure(check, depth);
    } else if (!value_is_set(domain) && depth >= conjunct->written_depth) {
        if (!is_excused(check, depth))
            breach(check);
    } else if (depth == check->level) {
        if (set_contains(domain, check->key))
            check_member(check, depth, check->key);
    } else {
        struct value_iterator each = set_iterate(domain);
        for (value member; check->result != SAFETY_BROKEN && (member = iterator_next(&each));)
            check_member(check, depth, member);
    }
}

static bool list_key(void *keys, value key, value before, value after) {
    (void)before;
    (void)after;
    value_list_push(keys, key);
    return true;
}

static struct value_list changed_keys(struct check *check, size_t variable) {
    struct value_list *keys = &check->keys[variable % COUNT_OF(check->keys)];
    size_t *listed = &check->listed[variable % COUNT_OF(check->keys)];
    if (*listed != variable + 1) {
        *listed = variable + 1;
        *keys = (struct value_list){0};
        value_diff(check->before->values[variable], check->after->values[variable], list_key, keys);
    }
    return *keys;
}

static void check_keys(struct check *check, struct value_list keys) {
    for (size_t i = 0; i < keys.count && check->result != SAFETY_BROKEN; i++) {
        check->key = keys.items[i];
        check_within(check, 0);
    }
}

static bool can_diff(value a, value b) {
    if (value_is_set(a))
        return value_is_set(b) && set_is_finite(a) && set_is_finite(b);
    return value_is_function(a) && value_is_function(b) && !function_is_lazy(a) &&
           !function_is_lazy(b);
}

/* False if some change cannot be told key by key. */
static bool check_changed_keys(struct check *check) {
    const value *before = check->before->values, *after = check->after->values;
    const struct conjunct *conjunct = check->conjunct;
    for (size_t i = 0; i < check->model->variable_count; i++) {
        if (before[i] == after[i] || !(conjunct->reads & variable_bit(i)))
            continue;
        if (!can_diff(before[i], after[i]))
            return false;
        for (check->level = 0; check->level < conjunct->depth; check->level++)
            if (conjunct->quantifiers[check->level].keyed & variable_bit(i))
                check_keys(check, changed_keys(check, i));
    }
    return true;
}

/* Whether the items that a queue has gained are in the set of its type. */
static bool new_items_fit(struct check *check) {
    const struct conjunct *conjunct = check->conjunct;
    value old = check->before->values[conjunct->sequence];
    value now = check->after->values[conjunct->sequence], items;
    if (!value_is_sequence(old) || !value_is_sequence(now) ||
        term_evaluate(&check->model->terms, conjunct->items, check->scope, &items) != EVAL_OK)
        return false;
    size_t length = sequence_length(now), known = sequence_common_run(old, 0, now, 0);
    if (known < length && sequence_length(old)) {
        size_t after_tail = sequence_common_run(old, 1, now, 0);
        known = after_tail > known ? after_tail : known;
    }
    while (known < length && set_contains(items, sequence_at(now, known)))
        known++;
    return known == length;
}

static void check_conjunct(struct check *check) {
    const struct conjunct *conjunct = check->conjunct;
    bool is_action = conjunct->kind == RULE_ACTION;
    if (is_action ? !check->before
                  : conjunct->kind == RULE_INITIALLY && check->extent != SAFETY_INITIAL)
        return;
    bool follows_changes =
        check->before && (is_action ? !conjunct->is_fragile : check->extent == SAFETY_CHANGES);
    if (follows_changes && !(conjunct->reads & check->changed))
        return;
    check->scope = is_action ? (struct scope){check->before->values, check->after->values}
                             : (struct scope){check->after->values, NULL};
    if (follows_changes && !(conjunct->whole & check->changed) && check_changed_keys(check))
        return;
    if (follows_changes && conjunct->items && new_items_fit(check))
        return;
    check->level = NO_LEVEL;
    check_within(check, 0);
}

static void check_all(void *context) {
    struct check *check = context;
    VECTOR_EACH(conjunct, &check->model->safety->conjuncts) {
        check->conjunct = conjunct;
        if (check->result != SAFETY_BROKEN)
            check_conjunct(check);
    }
}

enum safety safety_check(struct model *model, struct state *before, struct state *after,
                         enum safety_scope scope, breach_visitor *visit, void *context,
                         struct error *error) {
    variable_mask changed = 0;
    if (scope == SAFETY_INITIAL)
        before = NULL;
    if (!before && scope == SAFETY_CHANGES)
        scope = SAFETY_WHOLE;
    for (size_t i = 0; before && i < model->variable_count; i++)
        if (before->values[i] != after->values[i])
            changed |= variable_bit(i);
    if (scope == SAFETY_CHANGES && !(changed & model->safety->read))
        return SAFETY_KEPT;
    struct check check = {model, before, after, scope, changed, visit, context, error, .key = 0};
    if (model_try(model, check_all, &check) || check.result == SAFETY_BROKEN)
        return check.result;
    span_error(error, check.conjunct->written->node->span, "%s cannot be evaluated: %s",
               check.conjunct->name, value_failure()->error.message);
    return SAFETY_UNDECIDED;
}

enum safety model_check_safety(struct model *model, struct state *before, struct state *after,
                               enum safety_scope scope, struct error *error) {
    return safety_check(model, before, after, scope, NULL, NULL, error);
}
