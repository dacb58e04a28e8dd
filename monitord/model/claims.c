/* Definitions applied to reported arguments. */
#include "model/explain.h"
#include "model/prepared.h"

struct reading_walk {
    struct model *model;
    struct unknown *const *unknowns;
    const struct datum *datums;
    bool (*visit)(void *context);
    void *context;
    bool complete;
};

static bool fill_from(struct reading_walk *walk, size_t index, size_t count) {
    if (index == count)
        return walk->visit(walk->context);
    const struct vocabulary *words = &walk->model->vocabulary;
    const struct unknown *unknown = walk->unknowns[index];
    bool sure = true, go_on = true;
    value reading = datum_read(words, &walk->datums[index], unknown->shape, &sure);
    struct value_iterator others = {0};
    if (!sure || !reading) {
        value readings = datum_readings(words, &walk->datums[index], unknown->shape);
        walk->complete &= readings != VALUE_NONE;
        others = set_iterate(readings ? readings : VALUE_EMPTY_SET);
        reading = iterator_next(&others);
    }
    for (size_t trail = walk->model->trail.count; reading && go_on;
         reading = iterator_next(&others)) {
        value_spend(1);
        cell_fill(walk->model, unknown->cell, reading);
        go_on = fill_from(walk, index + 1, count);
        cells_empty_since(walk->model, trail);
    }
    return go_on;
}

bool each_reading(struct model *model, struct unknown *const *unknowns, const struct datum *datums,
                  size_t count, bool (*visit)(void *context), void *context) {
    struct reading_walk walk = {model, unknowns, datums, visit, context, true};
    fill_from(&walk, 0, count);
    return walk.complete;
}

struct claim_trial {
    struct model *model;
    const struct report *claim;
    const value *state;
    bool holds, refuted;
    enum eval_result result;
};

static bool try_reading(void *context) {
    struct claim_trial *trial = context;
    struct scope scope = {trial->state, NULL};
    trial->result = term_test(&trial->model->terms, trial->claim->name->call, scope, &trial->holds);
    trial->holds &= trial->result == EVAL_OK;
    trial->refuted |= trial->result == EVAL_OK;
    return !trial->holds;
}

/* A claim whose arguments are not all known says nothing that could be false. */
enum eval_result claim_test(struct model *model, const struct report *claim, const value *state,
                            bool *holds) {
    struct claim_trial trial = {model, claim, state, false, false, EVAL_OK};
    bool complete = each_reading(model, claim->name->parameters, claim->datum->items,
                                 claim->name->arity, try_reading, &trial);
    *holds = trial.holds || !complete;
    return *holds || trial.refuted ? EVAL_OK : trial.result;
}

static void run_claim(void *context) {
    struct claim_trial *trial = context;
    trial->result = claim_test(trial->model, trial->claim, trial->state, &trial->holds);
}

bool step_claim_holds(struct step *step, size_t claim, struct state *state) {
    struct claim_trial trial = {step->model, &step->claims.items[claim], state->values,
                                .result = EVAL_FAILED};
    return model_try(step->model, run_claim, &trial) && trial.result == EVAL_OK && trial.holds;
}
