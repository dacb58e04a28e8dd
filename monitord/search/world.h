/* A world is one way that things could stand: a state, and which sections have been placed. Its
 * chain of parents is an order that explains the trace so far. Worlds are counted. */
#pragma once

#include "order/section.h"
#include "search/serials.h"

/* How a world came from its parent. */
enum arrival {
    ARRIVAL_NONE,   /* by no step: its layer's section had been placed already */
    ARRIVAL_START,  /* an initial state */
    ARRIVAL_STEP,   /* by `step`; reported as `section`, or else inferred */
    ARRIVAL_FORCED, /* by `section`, taken as reported though it did not fit */
    ARRIVAL_LEAP,   /* to the snapshot of `section`, from a state that was in doubt */
};

/* The first step of an order that broke an invariant or a property. Counted. */
struct breach {
    uint32_t references;
    enum safety_scope scope;
    struct state *before;
    struct section *section; /* NULL if it was inferred, or the initial state is at fault */
    struct state *after;
};

struct world {
    uint32_t references, route;
    struct world *parent;  /* NULL at the start, and where old history has been cut off */
    struct state *state;   /* NULL before the first init or sync, if Init was not enumerated */
    struct serials *early; /* sections placed ahead of their own layers */
    struct serials *spent; /* sections with unknown outcomes that are taken to have happened */
    struct breach *breach; /* such a world explains nothing, but tells which finding is due */
    struct section *section;
    struct step *step;
    struct state *after_target; /* where its layer's section first led from it, within safety */
    uint64_t hash;              /* of `state` and `early` */
    uint64_t depth;             /* the length of its chain */
    uint64_t layer_number;
    uint64_t inferred;
    nanos time; /* by which its step had been taken */
    enum arrival arrival;
    bool is_root;     /* it came from the layer before */
    bool covered;     /* another world of its layer can do all that it can */
    bool finished;    /* nothing more need be tried from it */
    bool reads_tried; /* no read-only section can be placed in it */
    bool unchecked;   /* its state came from a sync or ended a doubt, and may break an invariant */
    bool merged;      /* `spent` is less than its chain has spent */
};

/* A draft borrows all that it points to. This one stands where the parent does. */
static inline struct world world_draft(struct world *parent) {
    return (struct world){.parent = parent,
                          .state = parent->state,
                          .early = parent->early,
                          .spent = parent->spent,
                          .breach = parent->breach,
                          .depth = parent->depth + 1,
                          .inferred = parent->inferred,
                          .time = parent->time,
                          .unchecked = parent->unchecked};
}

/* `live_bytes` follows the memory that worlds hold. */
struct world *world_new(const struct world *draft, size_t *live_bytes);
/* As world_new, for a draft that holds its own references, which pass to the world. */
struct world *world_adopt(const struct world *draft, size_t *live_bytes);
void world_release(struct world *world, size_t *live_bytes);

static inline struct world *world_retain(struct world *world) {
    world->references++;
    return world;
}

/* The latest world that both chains hold, or NULL if history no longer reaches it. */
struct world *world_common_ancestor(struct world *a, struct world *b);

struct breach *breach_new(struct state *before, struct section *section, struct state *after,
                          enum safety_scope scope);
void breach_release(struct breach *breach);
