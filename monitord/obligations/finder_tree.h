/* A finder's parts, which finder_plan.c builds and finder_list.c runs. */
#pragma once

#include "obligations/finder.h"

/* The leaves are in the order of their cost. */
enum finder_kind {
    FIND_VALUE,   /* pattern = code */
    FIND_WRITE,   /* `variable` is written at the pattern; tells nothing if it did not change */
    FIND_TEST,    /* code must have `truth`; tells nothing if it has */
    FIND_MEMBERS, /* pattern \in code */
    FIND_UP_TO,   /* pattern <= code */
    FIND_EACH,    /* the one part, with each member of code in `slot` */
    FIND_SOLVED,  /* the model solves `atom` */
    FIND_FIRST,   /* the first part that succeeds */
    FIND_UNION,   /* all the parts */
};

struct finder {
    enum finder_kind kind;
    enum finder_kind cost;
    bool is_dependable;
    bool truth;
    uint32_t slot, variable;
    struct code code;
    struct path path;
    const struct atom *atom;
    const bool *is_given; /* for each of the atom's arguments */
    size_t count;
    const struct finder *const *parts;
};
