/* Checks a selection as `check` would check its lines, to learn whether the finding shows. */
#pragma once

#include "export/selection.h"

enum likeness {
    LIKENESS_NONE,
    LIKENESS_NEAR, /* at another time, with another status, or after a violation that is new */
    LIKENESS_SAME,
};

/* Start with the first four. It must not move. */
struct trial {
    sqlite3 *db;
    const struct evidence *evidence;
    struct model *model;
    struct engine_options options;

    struct ledger ledger;
    struct engine *engine;
    VECTOR(struct finding *) findings;
    VECTOR(struct frame *) lines; /* the frame of each */
    struct arena scratch;

    enum likeness likeness;
    const struct finding *match;
};

/* Marks the frames that the engine refuses, as the daemon's did. The model's host can interrupt. */
void trial_run(struct trial *trial, const struct selection *selection);
void trial_free(struct trial *trial);
