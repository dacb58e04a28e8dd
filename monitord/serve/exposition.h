/* Writes Prometheus's text format. */
#pragma once

#include "base/nanos.h"
#include "base/vector.h"

/* The greatest value that a counter has shown. Figures can fall a little, as when a guessed step is
 * taken back, and Prometheus would read that as a restart from zero. */
struct peak {
    uint64_t series;
    int64_t value;
};

typedef VECTOR(struct peak) peak_list;

/* Start with {.out, .peaks}. The peaks last from one exposition to the next. */
struct exposition {
    struct text *out;
    peak_list *peaks;
    size_t next_peak;
    const char *family;
    bool is_counter, has_labels;
    size_t line_start;
};

/* Begins a family: a counter if its name ends in _total, and else a gauge. */
void expose_family(struct exposition *exposition, const char *name, const char *help);
/* Adds a label to the family's next sample. */
void expose_label(struct exposition *exposition, const char *name, const char *value);
/* These end a sample. The second shows nanoseconds as seconds. */
void expose_count(struct exposition *exposition, uint64_t count);
void expose_billionths(struct exposition *exposition, int64_t billionths);
