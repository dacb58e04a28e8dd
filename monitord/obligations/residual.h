/* What is left of a formula that was begun and is not yet decided: a tree with a node for each
 * undecided part or case. Each moment moves it on. docs/obligations.md gives the meaning. */
#pragma once

#include "obligations/formula.h"

enum standing { BROKEN, LATE, WAITING, HOLDING, MET };

/* A reading is a time, or twice the number of steps. The odd readings lie between steps, so that a
 * window closes as its last step ends. */
typedef int64_t reading;
#define WINDOW_CLOSED TIME_NONE

struct horizon {
    bool in_steps;
    int64_t length; /* steps or nanoseconds */
};

/* The last reading in the window that opens at `start`. */
static inline reading horizon_end(struct horizon horizon, reading start) {
    if (horizon.in_steps)
        return nanos_add(nanos_add(start & ~(reading)1, horizon.length), horizon.length);
    return start == TIME_NONE ? TIME_NEVER : nanos_add(start, horizon.length);
}

struct residual {
    const struct formula *formula;
    struct residual *parts, *next; /* oldest first */
    reading deadline;              /* of a [] or a <>: the end of its window, or WINDOW_CLOSED */
    value bound;                   /* of a quantifier's part: its value, kept */
    uint64_t bound_hash;
    enum standing standing;
    bool is_early; /* of a case */
};

/* The truth of some atoms, by their bits, in one scene and for one set of outer values. */
struct memory {
    uint64_t known, truth;
};

struct moment {
    struct scope *scope;
    struct horizon horizon;
    reading clock;
    const struct scene *scene;
    bool is_step;
    bool ends_counted_step; /* it is the state moment of a step that counts */
    bool remembers;         /* false if an atom's truth depends on an inner quantifier */
    struct memory memory;
    uint64_t consulted; /* the bits of the atoms that were needed */
    bool has_failed;    /* the scope has the error, and standings mean nothing */
};

/* Reads the atom at this moment, or recalls it. */
enum answer moment_read(struct moment *moment, struct atom *atom);

/* Sets *left unless the formula is decided at once. */
enum standing residual_begin(struct moment *moment, const struct formula *formula,
                             struct residual **left);
/* A [] or a <> that has no cases so far. */
struct residual *residual_blank(const struct formula *formula, reading deadline);
/* Frees it, and sets *left to NULL, once it is decided. */
enum standing residual_advance(struct moment *moment, struct residual **left);

/* The end of the first window to close, or TIME_NEVER. */
reading residual_deadline(const struct residual *residual);
/* These two take NULL. */
struct residual *residual_copy(const struct residual *residual);
void residual_free(struct residual *residual);
