/* A variable's new value, reported as changes to its old one. */
#pragma once

#include "model/prepared.h"

/* Checks the operations and their arguments. */
bool updates_check(struct model *model, const struct report *updates, struct error *error);

/* The set of the values that the updates may make of `old`: empty if they cannot be applied to it,
 * and VALUE_NONE if their arguments have too many readings. Must run inside value_try. */
value updates_apply(struct model *model, const struct report *updates, value old);
