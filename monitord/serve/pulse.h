/* The daemon's last minutes, so that a page that has just opened can show rates, and since when the
 * verdict has stood. It is the checking thread's. */
#pragma once

#include "serve/keeper.h"

enum { PULSE_SAMPLES = 181 };

struct sample {
    nanos time;
    uint64_t sections, inferred;
};

struct pulse {
    nanos started_at, verdict_since;
    const char *verdict;
    struct sample samples[PULSE_SAMPLES]; /* a ring */
    size_t sample_count;
};

/* After the run has been resumed, if it is. */
void pulse_begin(struct pulse *pulse, const struct keeper *keeper);
/* In every turn. */
void pulse_take(struct pulse *pulse, const struct keeper *keeper);
/* An array of {time, sections, inferred}, oldest first and about a second apart. */
struct datum pulse_samples(const struct pulse *pulse, struct arena *arena);
