/* One turn of one instance: guards, search, findings, obligations. */
#include "engine/internal.h"

/* A section that has just opened is waited for, as guessing around it would be wasted work. */
#define WAIT_FOR_OPEN_SECTION (30 * MILLISECOND)

/* Where no proof can come of it, the search gets this fraction of its effort. */
enum { EFFORT_DIVISOR_IN_DOUBT = 20 };

static bool could_open(void *context, const struct datum *guard, const struct section *section,
                       nanos time) {
    struct instance *instance = context;
    return guards_could_open(&instance->guards, guard, section, time);
}

void instance_begin_work(struct instance *instance) {
    search_init(&instance->search, &instance->engine->pool, could_open, instance);
}

void instance_end_work(struct instance *instance) {
    settler_drop_worlds(instance);
    search_free(&instance->search);
    guards_free(&instance->guards);
}

struct instance *instance_add(struct engine *engine, const struct datum *name) {
    size_t name_size = datum_copy_size(name);
    struct instance *instance = must_zalloc(sizeof *instance + name_size);
    struct arena block = {.next = (char *)(instance + 1),
                          .end = (char *)(instance + 1) + name_size};
    instance->engine = engine;
    instance->name = datum_copy(&block, name);
    instance->guards.order = &engine->order;
    instance->guards.instance_key = name_key(name);
    instance->last_restart = instance->settled_before = TIME_NONE;
    instance->frontier_alarm = instance->clock_alarm = TIME_NEVER;
    instance_begin_work(instance);
    settler_init(&instance->settler);
    table_add(&engine->by_key, instance->guards.instance_key, instance);
    vector_push(&engine->instances, instance);
    return instance;
}

void instance_free(struct instance *instance) {
    rulings_free(instance);
    obligations_free(instance->settler.obligations);
    vector_free(&instance->settler.losses);
    if (!instance->packed)
        instance_end_work(instance);
    free(instance->packed);
    free(instance);
}

bool open_section_concerns(const struct instance *instance, const struct section *acquire) {
    return acquire->step && (acquire->instance_key == DEFAULT_KEY ||
                             acquire->instance_key == instance->guards.instance_key);
}

struct horizon instance_horizon(const struct instance *instance) {
    const struct engine *engine = instance->engine;
    nanos active = engine_frontier(engine);
    nanos closed = active;
    VECTOR_EACH(open, &engine->order.open) {
        if (!open_section_concerns(instance, open->acquire))
            continue;
        closed = nanos_min(closed, open->acquire->acquire);
        if (!engine->options.live || engine->order.now - open->arrived_at < WAIT_FOR_OPEN_SECTION)
            active = nanos_min(active, open->acquire->acquire);
    }
    nanos margin = order_margin(&engine->order);
    struct horizon horizon = {
        .active = nanos_min(nanos_add(active, -margin), engine->stop_at),
        .closed = nanos_min(nanos_add(closed, -margin), engine->stop_at),
        .final = nanos_add(nanos_min(closed, engine->marks.all), -margin),
        .keep = engine->options.live ? engine->options.history / engine->instances.count : 0,
        .effort = engine->options.effort};
    const struct ruling *awaiting = first_awaiting(instance);
    if (awaiting)
        horizon.final = nanos_min(horizon.final, awaiting->section->release);
    const struct layer *head = instance->search.head;
    bool awaits_release = head->target && head->target->release >= horizon.closed;
    if (awaits_release || (layer_doubt(head).causes & ~(unsigned)DOUBT_ECHO))
        horizon.effort /= EFFORT_DIVISOR_IN_DOUBT;
    return horizon;
}

/* False if the ticks ran out. */
static bool search_and_judge(struct instance *instance, uint64_t ticks) {
    struct search *search = &instance->search;
    uint64_t deadline = search_pool_ticks(search->pool) + ticks;
    for (;;) {
        struct horizon horizon = instance_horizon(instance);
        instance->settled_before = horizon.final;
        enum search_status status = search_run(search, &horizon, ticks);
        bool retrying = instance->rulings.count && review_rulings(instance);
        if (!retrying && status == SEARCH_BUSY)
            return false;
        if (!retrying && (status == SEARCH_IDLE || !judge(instance, status)))
            return true;
        if (search_pool_ticks(search->pool) >= deadline)
            return false;
    }
}

static void wake_after(struct instance *instance, nanos time) {
    if (time < engine_frontier(instance->engine))
        poll_soon(instance);
    else
        wake_past_frontier(instance, time);
}

/* Live, the obligations must not wait for the orders to agree, nor for the next section. */
static void bring_obligations_up_to_now(struct instance *instance) {
    const struct engine *engine = instance->engine;
    const struct section *next = instance->search.head->target;
    nanos now = nanos_min(engine->marks.clock, instance_horizon(instance).active);
    instance->owes_settling = false;
    settle(instance, true);
    settle_time(instance, next ? nanos_min(now, next->release) : now);
    if (instance->settler.obligations)
        wake_at_clock(instance, obligations_deadline(instance->settler.obligations));
}

void instance_work(struct instance *instance, uint64_t ticks) {
    struct engine *engine = instance->engine;
    struct search *search = &instance->search;
    engine->pool.ticks += 10 + engine->order.open.count;
    catch_up_on_gaps(instance);
    if (instance->guards.unjudged.count)
        wake_after(instance, guards_judge(&instance->guards, engine_frontier(engine)));
    if (!search_and_judge(instance, ticks))
        make_ready(instance);
    engine->waiting += search->waiting - instance->counted_waiting;
    instance->counted_waiting = search->waiting;

    if (instance->owes_settling) {
        bring_obligations_up_to_now(instance);
    } else {
        if (search->head->number >= instance->settler.settled_at + trail_length(engine))
            settle(instance, false);
        poll_soon(instance);
    }
    if (search->head->target)
        wake_after(instance,
                   nanos_add(search->head->target->release, order_margin(&engine->order)));
}
