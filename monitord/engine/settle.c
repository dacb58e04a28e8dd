/* Feeds the order that the search has found to the coverage and the obligations. Steps on which
 * all remaining orders agree are fed for good. Others are a guess, made behind a mark to which the
 * obligations go back if the search comes to prefer another order. */
#include "engine/internal.h"

enum {
    /* How far the orders may disagree before a guess is made, and how far back it can be undone. */
    LONGEST_DISAGREEMENT = 4096,
    TRAIL_OVER_ALL_INSTANCES = 1 << 16,
    SHORTEST_TRAIL = 10,
    LONGEST_TRAIL = 128,
    MOST_LOSSES = 64,
};

uint64_t trail_length(const struct engine *engine) {
    uint64_t share = TRAIL_OVER_ALL_INSTANCES / engine->instances.count;
    return share < SHORTEST_TRAIL ? SHORTEST_TRAIL : share > LONGEST_TRAIL ? LONGEST_TRAIL : share;
}

void settler_init(struct settler *settler) {
    *settler = (struct settler){
        .start = TIME_NONE, .clock = TIME_NONE, .known_at = TIME_NONE, .known_at_mark = TIME_NONE};
}

static void point_at(struct instance *instance, struct world **pointer, struct world *world) {
    struct world *old = *pointer;
    *pointer = world ? world_retain(world) : NULL;
    world_release(old, &instance->engine->pool.live_bytes);
}

void settler_drop_worlds(struct instance *instance) {
    struct settler *settler = &instance->settler;
    point_at(instance, &settler->fed, NULL);
    point_at(instance, &settler->mark, NULL);
}

static void widen(struct span *span, struct span more) {
    *span = (struct span){nanos_min(span->from, more.from), nanos_max(span->until, more.until)};
}

void settler_note_loss(struct settler *settler, struct span lost) {
    if (settler->losses.count < MOST_LOSSES)
        vector_push(&settler->losses, lost);
    else
        widen(&vector_last(&settler->losses), lost);
}

/* The start of the first loss that no known state has ended, or TIME_NEVER. */
static nanos first_loss(const struct settler *settler) {
    nanos first = TIME_NEVER;
    VECTOR_EACH(lost, &settler->losses)
        if (lost->until > settler->known_at)
            first = nanos_min(first, lost->from);
    return first;
}

/* The state is known from that time. True if that leaves no loss in force at `now`. */
static bool end_losses(struct settler *settler, nanos known_at, nanos now) {
    settler->known_at = nanos_max(settler->known_at, known_at);
    nanos for_good = settler->mark ? settler->known_at_mark : settler->known_at;
    for (size_t i = settler->losses.count; i-- > 0;)
        if (settler->losses.items[i].until <= for_good)
            vector_remove(&settler->losses, i);
    return first_loss(settler) > now;
}

static bool has_open_section(const struct order *order, const struct node *node, nanos before) {
    VECTOR_EACH(open, &order->open)
        if (open->acquire->node == node && open->acquire->acquire < before)
            return true;
    return false;
}

static bool node_was_trying(const struct instance *instance, const struct node *node, nanos since) {
    const struct order *order = &instance->engine->order;
    nanos now = instance->settler.clock;
    if (order->timing != TIMING_TIMES)
        return node->last_was_stutter || has_open_section(order, node, TIME_NEVER);
    return node_was_busy(node, since, now) || has_open_section(order, node, now);
}

static bool was_trying(void *context, const struct datum *guard, nanos since) {
    struct instance *instance = context;
    const struct order *order = &instance->engine->order;
    const struct node *node;
    if (guard) {
        nanos now =
            order->timing == TIMING_TIMES ? instance->settler.clock : instance->settler.fed->time;
        node = guards_owner(&instance->guards, guard, now);
        return node && node_was_trying(instance, node, since);
    }
    TABLE_EACH(node, &order->nodes)
        if (node_was_trying(instance, node, since))
            return true;
    return false;
}

struct obligations_setting settler_setting(struct instance *instance) {
    return (struct obligations_setting){instance->engine->ledger, &instance->name, was_trying,
                                        instance};
}

/* Stops at each deadline on the way, so that what a node did afterwards is no excuse. */
static void pass_time(struct instance *instance, nanos time) {
    struct settler *settler = &instance->settler;
    if (instance->engine->order.timing != TIMING_TIMES)
        return;
    for (nanos due; (due = obligations_deadline(settler->obligations)) <= time &&
                    due != TIME_NEVER && due > settler->clock;) {
        settler->clock = due;
        obligations_pass_time(settler->obligations, due);
    }
    settler->clock = nanos_max(settler->clock, time);
}

static void reach(struct instance *instance, nanos time) {
    struct settler *settler = &instance->settler;
    if (!settler->suspended && settler->losses.count && time >= first_loss(settler)) {
        pass_time(instance, first_loss(settler));
        obligations_suspend(settler->obligations, settler->clock);
        settler->suspended = true;
    }
    pass_time(instance, time);
}

void settle_time(struct instance *instance, nanos time) {
    struct settler *settler = &instance->settler;
    if (!settler->obligations || instance->engine->order.timing != TIMING_TIMES)
        return;
    reach(instance, time);
    obligations_pass_time(settler->obligations, settler->clock);
}

static void begin_obligations(struct instance *instance, const struct world *world) {
    struct engine *engine = instance->engine;
    struct settler *settler = &instance->settler;
    if (engine->order.timing == TIMING_TIMES) {
        bool own_start =
            instance->guards.instance_key != DEFAULT_KEY && settler->start != TIME_NONE;
        settler->clock = own_start ? settler->start : engine->order.first_time;
        /* Nothing can have been overdue before there was a state. */
        if (world->step)
            settler->clock = nanos_max(settler->clock, world->time);
    }
    struct obligations_setting setting = settler_setting(instance);
    settler->obligations =
        obligations_new(engine->obligations, &setting, world->state, settler->clock);
}

static void restart_obligations(struct settler *settler, struct state *state) {
    obligations_restart(settler->obligations, state, settler->clock);
    settler->suspended = false;
}

static void step_obligations(struct instance *instance, const struct world *world) {
    struct settler *settler = &instance->settler;
    const struct section *section = world->section;
    reach(instance, world->time);
    bool ends_loss = settler->suspended && section && step_fixes_state(section->step) &&
                     end_losses(settler, section->acquire, world->time);
    if (ends_loss || !world->parent || !world->parent->state ||
        (section && section->type != EVENT_SECTION)) {
        restart_obligations(settler, world->state);
        return;
    }
    obligations_step(settler->obligations,
                     &(struct settled_step){.before = world->parent->state,
                                            .after = world->state,
                                            .step = world->step,
                                            .fields = section ? &section->fields : NULL,
                                            .route = world->route,
                                            .counts = section && world->route != ROUTE_STUTTER,
                                            .time = settler->clock,
                                            .node = section ? &section->node->name : NULL,
                                            .file = section ? section->file : NULL,
                                            .line = section ? section->line : 0});
}

static void count_step(struct engine *engine, const struct world *world, int times) {
    if (!world->step)
        return;
    *route_count(engine, world->route) += (uint64_t)(int64_t)times;
    engine->inferred += world->section ? 0 : (uint64_t)(int64_t)times;
}

static void set_mark(struct instance *instance) {
    struct settler *settler = &instance->settler;
    obligations_mark(settler->obligations);
    point_at(instance, &settler->mark, settler->fed);
    settler->clock_at_mark = settler->clock;
    settler->known_at_mark = settler->known_at;
    settler->suspended_at_mark = settler->suspended;
}

static void clear_mark(struct instance *instance) {
    if (instance->settler.mark)
        obligations_unmark(instance->settler.obligations);
    point_at(instance, &instance->settler.mark, NULL);
}

static void feed_one(struct instance *instance, struct world *world, bool is_guess) {
    struct settler *settler = &instance->settler;
    count_step(instance->engine, world, 1);
    if (world->state && obligation_set_count(instance->engine->obligations)) {
        if (is_guess && settler->obligations && !settler->mark)
            set_mark(instance);
        if (!settler->obligations) {
            begin_obligations(instance, world);
            if (world->step)
                step_obligations(instance, world);
        } else if (world->arrival == ARRIVAL_START) {
            restart_obligations(settler, world->state);
        } else if (world->step) {
            step_obligations(instance, world);
        }
    }
    point_at(instance, &settler->fed, world);
}

/* The goal descends from `fed`, or nothing has been fed. */
static void feed_up_to(struct instance *instance, struct world *goal, bool is_guess) {
    struct engine *engine = instance->engine;
    for (struct world *world = goal; world && world != instance->settler.fed; world = world->parent)
        vector_push(&engine->path, world);
    while (engine->path.count)
        feed_one(instance, engine->path.items[--engine->path.count], is_guess);
}

static void take_back_to(struct instance *instance, struct world *ancestor) {
    for (const struct world *world = instance->settler.fed; world != ancestor;
         world = world->parent)
        count_step(instance->engine, world, -1);
    point_at(instance, &instance->settler.fed, ancestor);
}

static void replay_from_mark(struct instance *instance, struct world *goal, nanos until) {
    struct settler *settler = &instance->settler;
    world_retain(goal);
    take_back_to(instance, settler->mark);
    obligations_rewind(settler->obligations);
    settler->clock = settler->clock_at_mark;
    settler->known_at = settler->known_at_mark;
    settler->suspended = settler->suspended_at_mark;
    feed_up_to(instance, goal, true);
    settle_time(instance, until);
    obligations_replayed(settler->obligations);
    world_release(goal, &instance->engine->pool.live_bytes);
}

void settler_replay(struct instance *instance) {
    if (instance->settler.mark)
        replay_from_mark(instance, instance->settler.fed, instance->settler.clock);
}

/* The orders part before anything that can be gone back to: the obligations begin afresh on the
 * better one, from as far as the other had got. */
static void jump_across(struct instance *instance, struct world *best, struct world *fork) {
    struct engine *engine = instance->engine;
    struct settler *settler = &instance->settler;
    struct world *level = best;
    while (level->parent && level != fork && level->layer_number > settler->fed->layer_number)
        level = level->parent;
    if (fork) {
        take_back_to(instance, fork);
        for (const struct world *world = level; world && world != fork; world = world->parent)
            count_step(engine, world, 1);
    }
    point_at(instance, &settler->fed, level);
    if (!settler->obligations || !level->state)
        return;
    clear_mark(instance);
    obligations_disown(settler->obligations, fork ? fork->time : TIME_NONE);
    restart_obligations(settler, level->state);
}

/* False while the search, having been sent back, has not yet caught up with what was fed. */
static bool follow_best_order(struct instance *instance, struct world *best) {
    struct settler *settler = &instance->settler;
    struct world *fork = settler->fed ? world_common_ancestor(settler->fed, best) : NULL;
    if (fork == settler->fed)
        return true;
    if (fork == best || best->layer_number < settler->fed->layer_number)
        return false;
    const struct section *next = instance->search.head->target;
    if (fork && settler->mark && fork->depth >= settler->mark->depth)
        replay_from_mark(instance, best,
                         nanos_min(settler->clock, next ? next->release : TIME_NEVER));
    else
        jump_across(instance, best, fork);
    return true;
}

static void forget_old_history(struct instance *instance) {
    struct settler *settler = &instance->settler;
    const struct world *needed = settler->mark ? settler->mark : settler->fed;
    uint64_t trail = trail_length(instance->engine);
    uint64_t oldest = instance->search.oldest->number;
    uint64_t from = needed && needed->layer_number < oldest ? needed->layer_number : oldest;
    if (needed && from >= settler->cut_at + 2 * trail && !instance->engine->options.whole_order) {
        settler->cut_at = from - trail;
        search_forget_before(&instance->search, settler->cut_at);
    }
}

/* Live, a late event can change even an order on which all agree, so a mark is always kept. */
static uint64_t mark_lifetime(const struct instance *instance, bool agreed) {
    const struct engine *engine = instance->engine;
    if (!agreed)
        return LONGEST_DISAGREEMENT;
    uint64_t share = engine->options.history / engine->instances.count;
    return !engine->options.live ? 0 : share < LONGEST_DISAGREEMENT ? share : LONGEST_DISAGREEMENT;
}

static uint64_t fed_number(const struct settler *settler) {
    return settler->fed ? settler->fed->layer_number : 0;
}

void settle(struct instance *instance, bool guess) {
    struct settler *settler = &instance->settler;
    const struct search *search = &instance->search;
    settler->settled_at = search->head->number;
    struct world *best = layer_best(search->head);
    if (!best || !follow_best_order(instance, best))
        return;
    struct world *agreed = search_agreed_world(search);
    bool fed_is_agreed = agreed && (!settler->fed || agreed->depth >= settler->fed->depth);
    if (settler->mark &&
        fed_number(settler) - settler->mark->layer_number >= mark_lifetime(instance, fed_is_agreed))
        clear_mark(instance);
    if (fed_is_agreed)
        feed_up_to(instance, agreed, instance->engine->options.live);
    if (guess || search->head->number > fed_number(settler) + LONGEST_DISAGREEMENT)
        feed_up_to(instance, best, true);
    forget_old_history(instance);
}

bool settle_for_good(struct instance *instance) {
    settle(instance, true);
    if (instance->settler.mark && search_agreed_world(&instance->search) != instance->settler.fed)
        return false;
    clear_mark(instance);
    return true;
}
