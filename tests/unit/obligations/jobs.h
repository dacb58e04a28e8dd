/* A small model on which tests write their formulas. */
#pragma once

#include "rig.h"

/* Loads the model with more definitions, and with `conjuncts` added to its specification. */
bool jobs_load(struct rig *rig, const char *definitions, const char *conjuncts, const char *config,
               const char *monitor);
/* Watches `F == formula` within the horizon, from time 0. */
void jobs_watch(struct rig *rig, const char *formula, const char *horizon);

struct example {
    const char *script, *findings;
};

/* Runs each script on a new instance. The last example has no script. */
void check_examples(const char *formula, const char *horizon, const struct example *examples);
#define EXAMPLES(formula, horizon, ...)                                                            \
    check_examples(formula, horizon, (const struct example[]){__VA_ARGS__, {0}})
