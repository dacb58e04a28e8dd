/* Text as people save it becomes UTF-8 whose lines end in a line feed. */
#pragma once

#include "base/text.h"

#include <stdbool.h>

/* A zeroed struct is the start of a file. */
struct encoding {
    size_t unit; /* bytes: 1, 2 or 4, and 0 until the first four have been seen */
    bool big_endian;
    enum { LINE_ENDS_UNSEEN, LINE_ENDS_LF, LINE_ENDS_CR } line_ends;
};

/* Moves what can be decoded from `bytes` to `out`: everything, if `last`. A byte-order mark stays,
 * as U+FEFF. What is no character becomes a byte that is not UTF-8. */
void encoding_decode(struct encoding *encoding, struct text *bytes, bool last, struct text *out);
