/* What the files of the search stage share. */
#pragma once

#include "search/search.h"

/* The search's own work for one try, in the model's ticks. */
enum { TICKS_PER_TRY = 6 };
/* From this many on, the ways to spend unknown outcomes may be too many to try. */
enum { MANY_UNKNOWN_OUTCOMES = 7 };

/* window.c */

/* Gives a section with a known outcome its layer. */
void add_target(struct search *search, struct section *section);
/* Moves the head up to the furthest layer reached. True if it moved. */
bool advance_head(struct search *search);
/* Forgets everything after the layer's roots. */
void rewind_to(struct search *search, struct layer *layer);
void retire_oldest(struct search *search);
/* What is known of the way back from the head no longer holds. */
void restart_backtracking(struct search *search);

/* doubt.c */

void cast_doubt(struct search *search, struct layer *layer, struct doubt doubt);
/* Hands the layer's doubt to the next, unless its target ends it. */
void pass_on_doubt(struct search *search, struct layer *layer);
/* If its target ends the layer's doubt, adds the worlds that the doubt stood for to the next. */
void leap_if_due(struct search *search, struct layer *layer);
/* Adds those worlds. False if the model gives none. */
bool leap(struct search *search, struct layer *layer, struct world *from);
/* Keeps the pool's error as the reason for a DOUBT_UNDECIDED. */
void note_undecided(struct search *search, bool needs_report);

/* start.c */

/* Gives the first layer its worlds. */
void start_search(struct search *search);
void initial_states_free(struct initial_states *initial);

/* moves.c */

/* Works out which moves can matter before the layer's target. `extra` may be NULL. */
void find_moves(struct search *search, struct layer *layer, const section_list *extra);

/* expand.c */

enum expansion {
    EXPAND_QUICKLY,
    EXPAND_THOROUGHLY, /* also replaces a world by one that has inferred fewer steps */
    EXPAND_ON_SCRATCH, /* on layers that are no part of the search */
    /* Also on scratch layers: worlds that differ only in what they have spent are merged into one
     * that has spent only what both have. That allows more than is possible, at far less cost. */
    EXPAND_GENEROUSLY,
};

/* Does the layer's next piece of work; it must have some. */
void expand_next(struct search *search, struct layer *layer, enum expansion expansion);
/* Takes the environment's move out of turn. Returns the layer's world in state `goal`, or NULL. */
struct world *follow_move(struct search *search, struct layer *layer, struct world *from,
                          const struct move *move, struct state *goal);
/* Adds the draft to the layer, unless it is covered. */
void offer_world(struct search *search, struct layer *layer, struct world *draft);
/* A draft of the next layer, reached from `parent` by the layer's target. */
struct world draft_past_target(const struct layer *layer, struct world *parent,
                               struct successor successor, enum arrival arrival);
void release_successors(successor_list *successors);

/* probe.c */

/* Looks for a run of one environment step after which the head's target fits. */
void probe_environment(struct search *search, uint64_t tries);

/* relief.c */

/* Frees memory by closing or giving up old layers. False if there are none to give. */
bool relieve_memory(struct search *search);
/* Gives up the work left before the layer. */
void drop_work_before(struct search *search, struct layer *layer);

static inline struct model *search_model(const struct search *search) {
    return search->pool->order->model;
}

static inline bool precedes(const struct search *search, const struct section *a,
                            const struct section *b) {
    return section_precedes(a, b, order_skew(search->pool->order));
}

/* Whether the section may have begun by that release, going by the widest skew. */
static inline bool may_reach(const struct search *search, const struct section *section,
                             nanos release) {
    return release != TIME_NONE &&
           section->acquire <= nanos_add(release, order_margin(search->pool->order));
}

static inline bool sets_state(const struct section *section) {
    return section->type == EVENT_INIT || section->type == EVENT_SYNC;
}

/* A layer that has cost this much is left alone until there is no other way. */
static inline bool is_hopeless(const struct search *search, const struct layer *layer) {
    return layer->tries > 256 * (uint64_t)search->pool->eagerness + 1024;
}
