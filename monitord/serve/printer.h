/* What the daemon says while it runs. A reader that has stopped reading never stalls it: lines
 * wait in a bounded buffer, and those that do not fit are counted. */
#pragma once

#include "base/nanos.h"
#include "event/datum.h"

struct outlet {
    struct text waiting;
    uint64_t dropped;
};

/* Start with {.json, .colour}. */
struct printer {
    bool json, colour;
    struct outlet results, notices; /* standard output and standard error */
};

typedef void datum_printer(struct text *out, const struct datum *datum, bool colour);

/* To standard output: as a line of JSON, or else through `print`. */
void printer_result(struct printer *printer, const struct datum *datum, datum_printer *print);
/* To standard error, as one escaped line. */
void printer_notice(struct printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
/* To standard error, as it is, however long. */
void printer_rescue(struct printer *printer, const struct text *lines);

/* Writes what the readers will take now. */
void printer_flush(struct printer *printer);
/* Writes the rest, for as long as the readers keep taking it. */
void printer_close(struct printer *printer);
