/* From a specification's temporal formula to the normal form. */
#pragma once

#include "obligations/formula.h"

/* NULL, with the place and the reason, if it has none. */
const struct formula *normalise(struct scope *scope, const struct ir *node, struct error *error);
