/* The search for an order of one instance's sections that the model allows.
 *
 * Layers stand in the order of their releases:
 *
 *     oldest ... open ... head ... last
 *
 * The head is the furthest that any world has reached. Before `open` every possible world has been
 * found, so those layers can go, and memory stays flat; a few are kept for late events. Each
 * section earns some effort for exhausting `open`. While that suffices, `open` keeps up with the
 * head and a violation is proved at once. Where it does not, the head runs on along one likely
 * order, and the layers between are gone back to only when it is stuck, or memory is short. */
#pragma once

#include "order/order.h"
#include "search/layer.h"

/* What the searches of all instances share. Start with {.order, .eagerness, .memory}. */
struct search_pool {
    struct order *order;
    uint32_t eagerness;
    size_t memory;

    uint64_t ticks; /* the search's own effort, apart from the model's */
    size_t live_bytes;
    successor_list successors, second_successors;
    VECTOR(struct move) candidates;
    struct layer *spare_layers;
    size_t spare_count;
    struct initial_states *initial; /* worked out when first needed */
    struct error error;
};

void search_pool_free(struct search_pool *pool);

static inline uint64_t search_pool_ticks(const struct search_pool *pool) {
    return pool->ticks + model_ticks(pool->order->model);
}

static inline bool search_pool_is_full(const struct search_pool *pool) {
    return pool->live_bytes + model_memory(pool->order->model) > pool->memory;
}

/* Whether a section with an unknown outcome could have opened the guard by that time. */
typedef bool opening_test(void *context, const struct datum *guard, const struct section *section,
                          nanos time);

struct unknown_outcome {
    struct section *section;
    uint64_t likeness; /* equal for sections that report just the same */
};

/* Going back from the head: rounds of a growing quota, of which nearer layers get more. */
struct backtrack {
    uint64_t episode;
    struct layer *at; /* NULL: the next try starts a round */
    uint64_t distance, quota, round_tries;
    bool passed_over_work;
    uint64_t ticks, next_refutation;
    bool exhausted;
};

struct search {
    struct search_pool *pool;
    opening_test *could_open;
    void *context;

    struct layer *oldest, *open, *head, *last;
    struct layer *latest_insertion;
    bool started;
    const struct node
        *sole_node; /* of the first target; while all are its run's, no skew applies */
    uint64_t sole_run;
    bool has_several_clocks;
    nanos margin;          /* the widest skew between two of its targets */
    nanos retired_release; /* of the last target that is no longer kept */
    VECTOR(struct unknown_outcome) unknown;
    uint64_t waiting; /* targets from the head on */

    uint64_t credit;      /* tries that may go to exhausting `open` */
    uint64_t usual_tries; /* a running mean over the layers last exhausted */
    struct backtrack backtrack;
    char *undecided;   /* why the model last could not answer */
    bool needs_report; /* that was for want of a value or by a fault in the model, not by a limit */
};

void search_init(struct search *search, struct search_pool *pool, opening_test *could_open,
                 void *context);
void search_free(struct search *search);

enum placing {
    PLACING_FULL,    /* it can stand anywhere in its interval */
    PLACING_PARTIAL, /* its interval reaches back past what is kept, which casts a doubt */
    PLACING_NONE,    /* its interval is wholly past, which casts a doubt */
};

/* Adds a section that has a step, an init or a sync. Work that it outdates is undone. */
enum placing search_add(struct search *search, struct section *section);
/* Events may be missing from that time on. */
void search_add_doubt(struct search *search, nanos from, struct doubt doubt);

struct horizon {
    nanos active;    /* targets released before this may be placed */
    nanos closed;    /* and before this, no section that overlaps them is still awaited */
    nanos final;     /* and before this, not even from a silent node */
    size_t keep;     /* exhausted layers to keep */
    uint64_t effort; /* ticks for getting past one target */
};

enum search_status {
    SEARCH_IDLE,  /* every active target is placed */
    SEARCH_BUSY,  /* the ticks ran out */
    SEARCH_STUCK, /* no order of the sections given places the head's target */
    SEARCH_OUT_OF_EFFORT,
    SEARCH_OUT_OF_MEMORY,
};

enum search_status search_run(struct search *search, const struct horizon *horizon, uint64_t ticks);

/* Whether every way to place the head's target has been tried. */
static inline bool search_is_stuck(const struct search *search) {
    return search->backtrack.exhausted ||
           (search->open == search->head && !layer_has_work(search->head));
}

enum refutation { REFUTED, NOT_REFUTABLE, REFUTATION_CUT_SHORT };

/* When stuck: tries to show that the open sections, whatever their outcomes, cannot help. */
enum refutation search_refute(struct search *search, const section_list *open_sections,
                              uint64_t ticks);

/* Takes the head's target as reported, from the favourite world and a few others, and casts the
 * doubt on what follows. If worlds with a breach have placed it, they are forgiven instead. */
void search_force(struct search *search, struct world *favourite, struct doubt doubt);
/* Undoes search_force for the section, to try it again. False if its layer is no longer kept. */
bool search_retry(struct search *search, const struct section *section);

/* The order of layers. */
bool released_before(const struct section *a, const struct section *b);

/* Whether no lost event bears on a section that the search has passed. False if it cannot tell. */
bool search_lost_nothing_before(const struct search *search, const struct section *section);

/* Whether the section could stand before the head's target or before one released earlier. Even
 * after the head's target it can matter: the two may have to come before that earlier one. */
bool search_could_use(const struct search *search, const struct section *section);

static inline bool search_has_passed(const struct search *search, const struct section *section) {
    return !search->head->target || released_before(section, search->head->target);
}

/* The latest world through which every remaining order passes, or NULL. */
struct world *search_agreed_world(const struct search *search);
/* Lets go of the worlds of layers before that number. */
void search_forget_before(struct search *search, uint64_t layer_number);
