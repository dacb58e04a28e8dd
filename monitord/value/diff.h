/* What differs between two versions of a set or a function. Shared parts are skipped, so where one
 * version was made from the other the cost follows the change, not the size. */
#pragma once

#include "value/value.h"

/* `before` and `after` are the key's images, or for a set the member itself; VALUE_NONE on the side
 * that lacks it. Returns whether to go on. It may rewind to marks that it took itself. */
typedef bool value_diff_visit(void *context, value key, value before, value after);

/* Visits each differing key or member in ascending order, and returns false if `visit` stopped it.
 * The two must be finite sets, or finite functions. Tail changes every key of a sequence: see
 * sequence_common_run for that. */
bool value_diff(value before, value after, value_diff_visit *visit, void *context);
