/* The search's schedule: which layer is worked on next. */
#include "search/internal.h"

enum {
    FIRST_QUOTA = 32,
    /* Until then the search goes by breadth alone, which finds the fewest inferred steps. */
    FIRST_PROBE = 512,
    /* A probe does not pause for other instances' turns, so it must stay short. */
    LAST_PROBE = 1 << 15,
    /* A proof that is closing one layer after another is not stuck: each earns it this much. */
    TICKS_PER_CLOSED_LAYER = 50000,
    FIRST_REFUTATION = 1 << 19,
    LONG_STUCK = 1 << 20,
    /* Once orders have been dropped no proof is possible, and layers serve only to backtrack. */
    WINDOW_IN_DOUBT = 4096,
};

static bool released_by(const struct layer *layer, nanos time) {
    return layer->target && layer->target->release < time;
}

static void work_on(struct search *search, struct layer *layer, enum expansion expansion) {
    expand_next(search, layer, expansion);
    if (layer == search->head)
        advance_head(search);
}

static bool closing(const struct search *search, const struct horizon *horizon) {
    const struct layer *open = search->open;
    if (!released_by(open, horizon->closed))
        return false;
    if (!layer_has_work(open))
        return open != search->head;
    return search->credit && !is_hopeless(search, open) &&
           !((open->inherited.causes | open->own.causes) & DOUBT_DROPPED);
}

static void close_open_layer(struct search *search) {
    struct layer *open = search->open;
    search->backtrack.at = NULL;
    if (layer_has_work(open)) {
        uint64_t tries = open->tries;
        work_on(search, open, EXPAND_THOROUGHLY);
        tries = open->tries - tries;
        search->credit -= tries < search->credit ? tries : search->credit;
        return;
    }
    if (!open->leapt && (open->inherited.causes || open->own.causes))
        leap_if_due(search, open);
    if (search->open == open)
        search->open = open->newer;
    search->usual_tries = (search->usual_tries * 15 + open->tries) / 16;
    uint64_t *ticks = &search->backtrack.ticks;
    *ticks -= *ticks < TICKS_PER_CLOSED_LAYER ? *ticks : TICKS_PER_CLOSED_LAYER;
}

static bool has_fresh_world(const struct layer *layer) {
    return layer->next_for_target < layer->worlds.count;
}

/* Placing the target is always allowed, so that a new order runs straight up to the head. */
static bool within_quota(struct backtrack *back, struct layer *layer) {
    if (layer->episode != back->episode) {
        layer->episode = back->episode;
        layer->tries_in_episode = 0;
    }
    return has_fresh_world(layer) || layer->tries_in_episode < back->quota / (back->distance + 1);
}

static void end_round(struct search *search) {
    struct backtrack *back = &search->backtrack;
    back->exhausted = back->at == search->open && !back->passed_over_work;
    back->at = NULL;
    if (!back->exhausted && back->quota >= FIRST_PROBE && back->quota <= LAST_PROBE)
        probe_environment(search, back->round_tries);
    back->quota *= 2;
    /* A proof is cheapest, and frees memory, from the oldest layer up: give that equal effort. */
    search->credit += search->pool->eagerness ? back->round_tries : 0;
    back->round_tries = 0;
}

/* The quota keeps one layer with endless environment steps from starving the others. */
static void backtrack_once(struct search *search) {
    struct backtrack *back = &search->backtrack;
    if (!back->at) {
        back->at = search->head;
        back->distance = 0;
        back->passed_over_work = false;
        back->quota = back->quota ? back->quota : FIRST_QUOTA;
    }
    struct layer *layer = back->at;
    if (layer_has_work(layer) && within_quota(back, layer)) {
        uint64_t tries = layer->tries;
        work_on(search, layer, EXPAND_QUICKLY);
        layer->tries_in_episode += layer->tries - tries;
        back->round_tries += layer->tries - tries;
        if (back->at && layer != search->head && has_fresh_world(layer->newer)) {
            back->at = layer->newer;
            back->distance--;
        }
        return;
    }
    search->pool->ticks++;
    back->passed_over_work |= layer_has_work(layer);
    if (layer == search->open || back->distance == back->quota) {
        end_round(search);
    } else {
        back->at = layer->older;
        back->distance++;
    }
}

/* Unknown outcomes can be spent in too many ways to try, yet be shown together to be no help. */
static void refute_if_due(struct search *search) {
    struct backtrack *back = &search->backtrack;
    if (back->ticks < FIRST_REFUTATION || back->ticks < back->next_refutation ||
        search->unknown.count < MANY_UNKNOWN_OUTCOMES)
        return;
    back->next_refutation = back->ticks * 4;
    back->exhausted = search_refute(search, NULL, back->ticks) == REFUTED;
}

static void retire(struct search *search, const struct horizon *horizon) {
    if (search->head->number - search->open->number > 2 * (uint64_t)WINDOW_IN_DOUBT &&
        (layer_doubt(search->open).causes & DOUBT_DROPPED)) {
        struct layer *layer = search->open;
        while (search->head->number - layer->number > WINDOW_IN_DOUBT &&
               (layer_doubt(layer).causes & DOUBT_DROPPED))
            layer = layer->newer;
        drop_work_before(search, layer);
    }
    while (search->open->number - search->oldest->number > horizon->keep &&
           released_by(search->oldest, horizon->final))
        retire_oldest(search);
}

/* One piece of work, or why there is none. */
static enum search_status work(struct search *search, const struct horizon *horizon) {
    bool head_is_active = released_by(search->head, horizon->active);
    if (head_is_active && search_is_stuck(search))
        return SEARCH_STUCK;
    if (head_is_active && search->backtrack.ticks > horizon->effort)
        return SEARCH_OUT_OF_EFFORT;
    if (closing(search, horizon)) {
        close_open_layer(search);
        if (search->open != search->oldest)
            retire(search, horizon);
    } else if (head_is_active) {
        backtrack_once(search);
    } else {
        return SEARCH_IDLE;
    }
    return SEARCH_BUSY;
}

enum search_status search_run(struct search *search, const struct horizon *horizon,
                              uint64_t ticks) {
    enum { BURST = 32 };
    if (!search->started) {
        if (!released_by(search->head, horizon->active))
            return SEARCH_IDLE;
        start_search(search);
    }
    enum search_status status = SEARCH_BUSY;
    uint64_t now = search_pool_ticks(search->pool);
    for (uint64_t deadline = now + ticks; status == SEARCH_BUSY && now < deadline;) {
        uint64_t episode = search->backtrack.episode;
        bool head_was_tried = search->head->tries > 0;
        for (int i = 0; i < BURST && status == SEARCH_BUSY; i++)
            status = work(search, horizon);
        uint64_t then = now;
        now = search_pool_ticks(search->pool);
        if (head_was_tried && episode == search->backtrack.episode) {
            search->backtrack.ticks += now - then;
            if (status == SEARCH_BUSY)
                refute_if_due(search);
        }
        if (search_pool_is_full(search->pool) && !relieve_memory(search) &&
            search->backtrack.ticks > LONG_STUCK && status == SEARCH_BUSY)
            status = SEARCH_OUT_OF_MEMORY;
    }
    retire(search, horizon);
    return status;
}
