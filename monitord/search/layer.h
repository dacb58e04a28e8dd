/* A layer is the moment of one section's release, its target. It holds the worlds in which every
 * section released earlier has been placed. A world gets to the next layer by placing the target,
 * perhaps after moves: overlapping sections, unknown outcomes and environment steps. No order is
 * lost this way, since whatever else is pending can as well be placed later. */
#pragma once

#include "base/table.h"
#include "order/agenda.h"
#include "search/world.h"

/* Why a layer may lack worlds that are really possible. */
enum doubt_cause {
    DOUBT_LOST = 1,      /* events were lost, or came too late */
    DOUBT_DROPPED = 2,   /* orders were given up for want of effort or memory */
    DOUBT_UNDECIDED = 4, /* the model could not say where some step leads */
    DOUBT_SILENT = 8,    /* a section was forced through while a node was silent */
    DOUBT_ECHO = 16,     /* a section was forced through after a violation */
};

/* A zeroed doubt is none. */
struct doubt {
    unsigned causes;
    nanos until;             /* only a snapshot begun after this can end it */
    const struct node *node; /* on whose clock `until` is, if on one node's */
    uint64_t follows;        /* for DOUBT_ECHO, the violation's id */
};

/* True if that changed anything. */
bool doubt_add(struct doubt *doubt, const struct doubt *more);

struct move {
    struct section *section; /* NULL for the environment */
    struct step *step;
    bool read_only;
    bool has_predecessors; /* some overlapping section must be placed before it */
    uint64_t twin;         /* the serial of an earlier unknown section just like it, or 0 */
};

struct layer {
    struct layer *older, *newer;
    struct section *target; /* NULL in the last layer */
    /* Later targets that may yet come before this one. */
    VECTOR(struct section *) overlaps;
    uint64_t number; /* set once a world has reached it */

    VECTOR(struct world *) worlds;
    struct table index; /* by hash, once there are more than a few */
    size_t clean_count; /* worlds with no breach */
    /* From each world the target is tried, then the reported moves, then the optional ones. */
    size_t next_for_target, next_for_reported;
    agenda for_optional; /* by steps inferred, so that an endless environment starves no world */

    VECTOR(struct move) moves; /* reported ones first */
    size_t reported_count;
    bool moves_known;
    bool stale; /* a section has come to light since the moves were worked out */

    struct doubt inherited, own;
    bool leapt;            /* the worlds that end its doubt have been added to the next layer */
    bool target_undecided; /* the model could not say where the target leads */

    uint64_t tries;
    uint64_t episode, tries_in_episode;
};

static inline struct doubt layer_doubt(const struct layer *layer) {
    struct doubt doubt = layer->inherited;
    if (layer->own.causes)
        doubt_add(&doubt, &layer->own);
    return doubt;
}

static inline bool layer_has_work(const struct layer *layer) {
    return layer->stale || layer->next_for_reported < layer->worlds.count ||
           layer->for_optional.count;
}

/* What makes one world as good as another. */
enum covering {
    COVER_ANY_COST,
    COVER_CHEAPEST, /* it must also have inferred no more steps */
};

void draft_hash(struct world *draft);
/* Whether the layer has a world that can do all that the hashed draft can. */
bool layer_covers(const struct layer *layer, const struct world *draft, enum covering covering);
/* A world with the draft's state and early sections that is not covered, or NULL. */
struct world *layer_find_like(const struct layer *layer, const struct world *draft);
/* Takes the caller's reference. */
void layer_enlist(struct layer *layer, struct world *world);
/* Adds the hashed draft, and marks the worlds that it covers. */
void layer_add(struct layer *layer, const struct world *draft, enum covering covering,
               size_t *live_bytes);

/* The world with no breach that assumes least, or NULL. */
struct world *layer_best(const struct layer *layer);

/* Forgets all work done in the layer, and its worlds, or just those that are not roots. */
void layer_reset(struct layer *layer, bool keep_roots, size_t *live_bytes);
/* Frees the lists of a layer that has been reset. */
void layer_free_lists(struct layer *layer);
