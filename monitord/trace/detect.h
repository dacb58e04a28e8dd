/* Tells a file's layout from its first bytes, and its format from its first record. */
#pragma once

#include "trace/format.h"
#include "trace/records.h"

/* Sets the framing, and consumes whatever stands before the first record. *format is the one that
 * the user named, or NULL; it is set here if the layout shows it. `arena` takes `constants`. */
bool detect_layout(struct records *records, struct conversion *conversion, struct arena *arena,
                   const struct format **format, struct error *error);

/* May change the framing to suit. */
const struct format *detect_format(struct records *records, struct conversion *conversion,
                                   const struct datum *first);
