/* Small random traces: a run of the model, blurred, overlapped, and sometimes falsified. */
#pragma once

#include "model/step.h"

enum { MOST_SECTIONS = 10, NODE_COUNT = 3 };

struct subject {
    const char *model, *monitor;
    const char *const *steps; /* JSON members, such as "'action':'Up'"; ends with NULL */
    bool actions_may_go;      /* its actions need no value from an infinite set */
};

extern const struct subject subjects[];
extern const size_t subject_count;

struct random_section {
    int node, thread;
    nanos acquire, release; /* an unknown outcome has a release only if it is `timed_out` */
    bool unknown, timed_out;
    const char *members; /* its step fields, as JSON */
};

struct random_trace {
    struct random_section sections[MOST_SECTIONS];
    size_t count;
    nanos skew;
    struct arena arena;
};

/* Below the bound. */
uint64_t roll(uint64_t *seed, uint64_t bound);

void random_trace_make(struct random_trace *trace, struct model *model,
                       const struct subject *subject, uint64_t *seed);
/* Lives in the arena. `type` is "section", "acquire" or "release". */
const char *random_section_line(const struct random_section *section, const char *type,
                                struct arena *arena);
void random_trace_print(struct random_trace *trace);

/* Borrows the arena. */
struct step *step_from_members(struct model *model, enum step_kind kind, const char *members,
                               struct arena *arena);
