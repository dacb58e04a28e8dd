/* One line on standard error that says how a long command is getting on. It appears only on a
 * terminal, and only after a while. */
#pragma once

#include "base/nanos.h"

struct progress {
    nanos due;
    bool visible;
};

struct progress progress_start(void);
bool progress_is_due(const struct progress *progress);
void progress_show(struct progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);
void progress_clear(struct progress *progress);
