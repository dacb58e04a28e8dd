/* Breadth-first search of a finite model for safety errors, with TLC's rules for what counts. */
#pragma once

#include "base/nanos.h"
#include "event/datum.h"
#include "ir/spec.h"

struct explore_counts {
    uint64_t generated; /* initial states and successors, with repeats */
    uint64_t distinct;
    uint64_t queued;
    uint64_t depth; /* states in the longest of the shortest paths found */
};

struct explore_options {
    size_t memory;        /* the search is cut short beyond this many bytes */
    uint64_t shown_steps; /* how many of a counterexample's last states to give */
    void *context;
    /* Called before each state is expanded. Returns the time since the start. */
    nanos (*progress)(void *context, const struct explore_counts *counts);
};

enum explore_outcome {
    EXPLORE_COMPLETE,
    EXPLORE_EXITED,    /* by TLCSet("exit", TRUE) */
    EXPLORE_CUT_SHORT, /* by the bound on memory, or by the host */
    EXPLORE_FAILED,    /* an expression has no value */
    /* The violations */
    EXPLORE_ASSUMPTION,
    EXPLORE_INVARIANT,
    EXPLORE_PROPERTY,
    EXPLORE_DEADLOCK,
    EXPLORE_ASSERTION,
    EXPLORE_POSTCONDITION,
};

/* A variable, or a field of the ALIAS. */
struct explore_field {
    const char *name;
    const char *text; /* the value in TLA+, abridged if it is long */
    struct datum datum;
    bool changed; /* from the step shown before this one, if there is any */
};

struct explore_step {
    uint64_t number;    /* 1 for an initial state */
    const char *action; /* NULL for an initial state, or where the action is not known */
    struct span span;   /* of the action's definition */
    const struct explore_field *fields;
    size_t field_count;
};

/* It borrows from the specification. */
struct explore_result {
    enum explore_outcome outcome;
    const char *name;     /* of the formula that is false, if it has one */
    struct error message; /* for every outcome but EXPLORE_COMPLETE */
    struct explore_counts counts;
    /* The end of a shortest path to the fault; for a POSTCONDITION, to the last state expanded. */
    VECTOR(struct explore_step) steps;
    VECTOR(const char *) unchecked; /* the properties that have a liveness part */
    struct arena arena;
};

void explore(struct spec *spec, const struct host *host, const struct explore_options *options,
             struct explore_result *result);
void explore_result_free(struct explore_result *result);
