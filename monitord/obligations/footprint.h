/* A footprint lists the values of one bound name that a step may concern: those for which it may
 * have changed a state formula, or been an event. For any other value the step is a stutter. */
#pragma once

#include "obligations/finder.h"

struct footprint {
    struct probe *probes;
    size_t coarse_count; /* how many of them cannot tell one value from another */
};

struct footprint footprint_of(const struct quarry *quarry, const struct formula *formula);

/* False where a glance shows that the step concerns no value. */
bool footprint_may_concern(const struct footprint *footprint, const struct scene *step);
/* Appends temporaries, inside value_try. False if the step may concern any value. */
bool footprint_list(struct scope *scope, const struct footprint *footprint,
                    const struct scene *step, struct value_list *out);
