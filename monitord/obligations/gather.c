#include "obligations/gather.h"

#include "base/hash.h"
#include "value/set.h"

struct gathering {
    struct track *track;
    const struct scene *step, *after;
    value key;     /* the value of the key variable, or VALUE_NONE to find its values too */
    value *values; /* of the variables, as far as they are chosen */
};

struct duty *track_add_duty(struct track *track, const value *values, uint64_t hash,
                            uint64_t key_hash) {
    const struct clause *clause = track->clause;
    struct duty *duty = duty_new(values, clause->variables.count, hash, key_hash);
    if (clause->kind != CLAUSE_ONCE)
        duty->residual = residual_blank(clause->formula,
                                        clause->kind == CLAUSE_ALWAYS ? WINDOW_CLOSED : TIME_NEVER);
    duties_add(&track->duties, duty);
    return duty;
}

static void touch(struct track *track, struct duty *duty) {
    struct obligation_set *set = track->instance->set;
    if (duty->visit == set->visit || !(duty->residual || duty->is_new))
        return;
    duty->visit = set->visit;
    vector_push(&set->touched, duty);
}

static void touch_or_add(struct gathering *self) {
    const struct clause *clause = self->track->clause;
    uint64_t hash = 0, key_hash = 0;
    for (size_t i = 0; i < clause->variables.count; i++) {
        uint64_t one = value_hash(self->values[i]);
        hash = i ? hash_pair(hash, one) : one;
        key_hash = i == clause->key ? one : key_hash;
    }
    struct duty *duty = duties_find(&self->track->duties, hash);
    touch(self->track, duty ? duty : track_add_duty(self->track, self->values, hash, key_hash));
}

static void list_values(struct gathering *self, const struct outer_variable *variable,
                        struct value_list *values) {
    struct scope *scope = track_scope(self->track);
    const struct formula *formula = self->track->clause->formula;
    bool reads_step = self->step && formula_body(formula)->reads_steps;
    if (finder_list(scope, variable->at_state, self->after, values) &&
        (!reads_step || finder_list(scope, variable->at_step, self->step, values)))
        return;
    values->count = 0;
    if (!list_members(variable->domain, &(struct path){0}, values))
        value_fail(FAILURE_INFINITE,
                   "the values of %s that have something to wait for cannot be listed",
                   variable->binder->name);
}

static void choose_from(struct gathering *self, size_t index);

static void choose(struct gathering *self, size_t index, value chosen) {
    struct track *track = self->track;
    const struct outer_variable *variable = &track->clause->variables.items[index];
    if (variable->domain && !set_contains(variable->domain, chosen))
        return;
    if (track->clause->kind == CLAUSE_IN_TURN && value_as_int(chosen) < track->position.turn)
        return;
    self->values[index] = track_scope(track)->frame.items[variable->slot] = chosen;
    choose_from(self, index + 1);
}

/* Makes a duty for each choice of the remaining variables that may have something to wait for. */
static void choose_from(struct gathering *self, size_t index) {
    const struct clause *clause = self->track->clause;
    if (index == clause->variables.count) {
        touch_or_add(self);
    } else if (index == clause->key && self->key) {
        choose(self, index, self->key);
    } else {
        struct value_list values = {0};
        list_values(self, &clause->variables.items[index], &values);
        for (size_t i = 0; i < values.count; i++)
            choose(self, index, values.items[i]);
    }
}

static void gather_by_keys(struct gathering *self, const struct value_list *keys) {
    struct track *track = self->track;
    for (size_t i = 0; i < keys->count; i++) {
        self->key = keys->items[i];
        struct duty *duty = duties_with_key(&track->duties, value_hash(self->key));
        bool is_the_only_one = duty && duty->value_count == 1;
        for (; duty; duty = duty->next_alike)
            touch(track, duty);
        if (track->clause->kind != CLAUSE_ONCE && !is_the_only_one)
            choose_from(self, 0);
    }
}

static void gather(void *context) {
    struct gathering *self = context;
    struct track *track = self->track;
    const struct clause *clause = track->clause;
    self->values = nursery_values(clause->variables.count);
    struct value_list keys = {0};
    if (self->step && footprint_list(track_scope(track), &clause->footprint, self->step, &keys)) {
        gather_by_keys(self, &keys);
        return;
    }
    struct duty *duty;
    TABLE_EACH(duty, &track->duties.all)
        touch(track, duty);
    if (!self->step || clause->kind != CLAUSE_ONCE)
        choose_from(self, 0);
}

bool gather_duties(struct track *track, const struct scene *step, const struct scene *after) {
    struct obligation_set *set = track->instance->set;
    set->visit++;
    set->touched.count = 0;
    vector_trim(&set->touched);
    track_bind_fixed(track);
    struct gathering gathering = {.track = track, .step = step, .after = after};
    struct nursery_mark mark = nursery_mark();
    struct value_limits limits = model_begin_evaluation(set->scope.model);
    bool is_done = value_try(gather, NULL, &gathering);
    value_set_limits(limits);
    nursery_rewind(mark);
    if (!is_done)
        span_error(&set->scope.error, track->clause->formula->span, "%s",
                   value_failure()->error.message);
    return is_done;
}
