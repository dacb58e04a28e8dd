/* What a model was loaded from, for the stages that read the specification themselves. */
#pragma once

#include "eval/eval.h"
#include "model/step.h"
#include "syntax/mon.h"

/* The model checks the invariants and the initial, state and action properties. The fairness and
 * the temporal properties are left to others. */
struct spec *model_spec(const struct model *model);
struct evaluator *model_evaluator(const struct model *model);
const struct host *model_host(const struct model *model);
/* Empty if there is no .mon file. The names in its ACTION and ENVIRONMENT lines were checked. */
const struct mon *model_monitor(const struct model *model);

/* A value for each variable, borrowed from the state. */
const value *state_values(const struct state *state);

/* Sets the bounds of model_limit_evaluation, from now, and the host's interruption. Returns the
 * earlier limits, for value_set_limits. */
struct value_limits model_begin_evaluation(const struct model *model);

/* Whether the definition is one of Next's actions, and if so its index for model_action. */
bool model_find_action(const struct model *model, const struct ir_definition *definition,
                       size_t *action);

/* Gives an array of the guards that the action's ACTION line names for these arguments, any of
 * which may be VALUE_NONE. False if it has none, or they need a missing argument or a state. */
bool model_action_guards(struct model *model, size_t action, const value *arguments,
                         struct arena *arena, struct datum *guards);
