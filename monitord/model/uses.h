/* Which parts of the state an expression can read, as its text shows. */
#pragma once

#include "model/core.h"

/* With a key, only `v[key]`, `key \in v` or `key \in DOMAIN v` is read of these variables. Primed
 * and unprimed uses are not told apart. */
typedef void use_visitor(void *context, variable_mask variables, const struct ir *key);

void visit_uses(struct terms *terms, const struct ir *node, use_visitor *visit, void *context);
variable_mask variables_read(const struct ir *node);
