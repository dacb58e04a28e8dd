/* The insides of a step, for this stage alone. */
#pragma once

#include "model/core.h"

/* A name with what was said of it: its value, its updates, or the arguments of a claim. */
struct report {
    const struct name *name;
    const struct datum *datum;
};

typedef VECTOR(struct report) report_list;

enum guard_rule { GUARDS_IGNORED, GUARDS_OPENED, GUARDS_FILTERED };

enum { FOOTPRINT_KEYS = 6 };

/* What a step touches. A variable that is in `reads` or `writes` but not in the `whole` masks is
 * touched only at the keys listed. Reads include what a property reads beside the step's writes. */
struct footprint {
    variable_mask reads, writes, whole_reads, whole_writes;
    variable_mask own_reads;   /* what the step itself looks at */
    variable_mask overwritten; /* always given a value, which owes nothing to the old one as such */
    size_t key_count;
    struct footprint_key {
        uint64_t hash;
        variable_mask reads, writes;
    } keys[FOOTPRINT_KEYS];
};

struct step {
    struct model *model;
    enum step_kind kind;
    const struct step_fields *fields;
    struct action *action;
    struct plan *only_plan; /* if that is all that the step can be */
    bool may_play_environment;
    bool is_inferred;    /* it goes only through the calls that are the environment's */
    bool guards_settled; /* by step_lacks_guard */
    bool has_footprint;
    guard_filter *could_open;
    void *filter_context;
    report_list before, after, updates, claims;
    struct step *next_spare;
    struct footprint footprint;
};

static inline bool step_has_arguments(const struct step *step) {
    return step->fields->args.kind == DATUM_ARRAY;
}

static inline bool step_may_stutter(const struct step *step) {
    return step->kind <= STEP_UNKNOWN && (step->fields->stutter || !step->action);
}

/* Visits the plans through which the step may go, other than as a stutter, until one gives false.
 */
typedef bool plan_visitor(void *context, struct plan *plan);
void step_each_plan(const struct step *step, plan_visitor *visit, void *context);

/* Whether the snapshot gives every variable in full; if not, `lacking` is one that it does not. */
bool snapshot_is_whole(const struct model *model, const report_list *snapshot, size_t *lacking);

/* What follows must run inside value_try. */

/* The first of the guards that the step did not open, or could not; VALUE_NONE if there is none. */
value step_unopened_guard(const struct step *step, enum guard_rule rule, value guards);

/* Gives each unknown in turn every reading of its datum, and calls `visit` with all of them filled,
 * until that gives false. Returns false if some datum is partial or has too many readings. */
bool each_reading(struct model *model, struct unknown *const *unknowns, const struct datum *datums,
                  size_t count, bool (*visit)(void *context), void *context);

/* EVAL_OK, or the last failure of the evaluator. */
enum eval_result claim_test(struct model *model, const struct report *claim, const value *state,
                            bool *holds);
