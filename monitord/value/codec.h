/* Values as bytes, exactly, for checkpoints. Whoever stores the bytes gives them a version. */
#pragma once

#include "base/text.h"
#include "value/value.h"

/* Appends the value, or VALUE_NONE. Fails on a filter or a lazy function, which hold code. */
void value_encode(struct text *out, value v);

/* Reads one value from *at, which moves past it and never past `end`. Fails on
 * bytes that value_encode did not write. */
value value_decode(const char **at, const char *end);
