/* A finder lists the values of one bound name for which a formula may hold, without trying every
 * value. It may list too many, never too few. */
#pragma once

#include "obligations/formula.h"

/* No finder, and no quantifier, lists more values than this at once. */
enum { MOST_LISTED = 1 << 22 };

struct finder;

/* What is sought. */
struct quarry {
    struct scope *scope;
    const struct ir_binder *binder;
    binder_list *known; /* names that will have their values in the frame; others may be anything */
    bool is_natural;    /* only values from 0 up matter */
};

enum aim {
    AIM_UNMET,    /* the formula is not met at once */
    AIM_UNBROKEN, /* it is not broken at once */
};

/* Each gives NULL where the form of the formula tells nothing. */
const struct finder *finder_for_formula(const struct quarry *quarry, const struct formula *formula,
                                        enum aim aim, bool at_step);
const struct finder *finder_for_state(const struct quarry *quarry, const struct ir *node,
                                      bool truth);
const struct finder *finder_for_event(const struct quarry *quarry, const struct atom *event);

/* Whether it can be expected to succeed in every state. NULL cannot. */
bool finder_is_dependable(const struct finder *finder);

/* These append temporaries, and must be called inside value_try. They return false where the
 * values cannot be listed. */
bool finder_list(struct scope *scope, const struct finder *finder, const struct scene *scene,
                 struct value_list *out);
bool list_members(value set, const struct path *path, struct value_list *out);
bool list_between(int64_t low, int64_t high, const struct path *path, struct value_list *out);
/* The keys at which two functions differ, or the members in which two sets do. */
bool list_differences(value before, value after, const struct path *path, struct value_list *out);
