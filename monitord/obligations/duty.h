/* A duty is one clause for one choice of its variables' values, in one instance. */
#pragma once

#include "finding/finding.h"
#include "obligations/residual.h"

/* A place in an instance's run. */
struct point {
    int64_t step;
    nanos time;
    const char *file;
    uint64_t line;
    uint32_t route; /* ROUTE_STUTTER where no step was taken */
};

/* How far an overdue obligation can be blamed on an assumption, from least to most. */
enum evidence { NO_EXCUSE, EXCUSE_LACKS_STEPS, EXCUSE_LACKS_TRYING, EXCUSED };

struct excuse {
    enum evidence evidence;
    const struct watch *assumption;
};

struct duty {
    uint64_t hash;             /* of the values, which it identifies */
    struct residual *residual; /* NULL once it is met or broken */
    struct memory memory;      /* of the present state: the atoms that the residual depends on */
    enum standing standing;
    bool is_new;     /* no moment has moved it yet */
    bool is_waiting; /* from `since` */
    bool is_overdue;
    bool has_turn;
    uint32_t value_count;
    struct point since;
    /* The first and the last reported step of this wait that changed what the clause reads. */
    reading first_stir, last_stir;
    struct finding *finding; /* retained, while it is overdue and that has been reported */
    struct excuse excuse;
    uint64_t visit;

    /* These belong to the duties that hold it. */
    size_t agenda_at, changed_at;
    uint64_t key_hash;
    struct duty *next_alike, *previous_alike;

    value values[]; /* kept */
};

/* Keeps the values. */
struct duty *duty_new(const value *values, size_t count, uint64_t hash, uint64_t key_hash);
struct duty *duty_copy(const struct duty *duty);
void duty_free(struct duty *duty);
