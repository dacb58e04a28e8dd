/* Decides which instance is worked on. They take turns, so that a hard one holds up no other. */
#include "engine/internal.h"

enum {
    TICKS_PER_TURN = 100000,
    REST_VISITS_A_ROUND = 512,
    REST_VISITS_A_PERIOD = 1024,
    TICKS_FOR_AN_EARLIER_VIOLATION = 1000000,
    MOST_NAMED_UNDECIDED = 20,
};

void make_ready(struct instance *instance) {
    struct engine *engine = instance->engine;
    if (instance->ready)
        return;
    instance_wake(instance);
    instance->ready = true;
    instance->next_ready = NULL;
    *(engine->first_ready ? &engine->last_ready->next_ready : &engine->first_ready) = instance;
    engine->last_ready = instance;
}

void poll_soon(struct instance *instance) {
    if (instance->polled || !instance->engine->options.live)
        return;
    instance->polled = true;
    vector_push(&instance->engine->polled, instance);
}

static void set_alarm(agenda *alarms, struct instance *instance, nanos *set_for, nanos time) {
    if (time >= *set_for)
        return;
    *set_for = time;
    agenda_add(alarms, (struct appointment){time, instance->guards.instance_key, instance});
}

void wake_past_frontier(struct instance *instance, nanos time) {
    set_alarm(&instance->engine->frontier_alarms, instance, &instance->frontier_alarm, time);
}

void wake_at_clock(struct instance *instance, nanos time) {
    set_alarm(&instance->engine->clock_alarms, instance, &instance->clock_alarm, time);
}

static void ring_frontier_alarms(struct engine *engine) {
    nanos frontier = engine_frontier(engine);
    while (agenda_next_time(&engine->frontier_alarms) < frontier) {
        struct appointment alarm = agenda_take(&engine->frontier_alarms);
        struct instance *instance = alarm.item;
        if (instance->frontier_alarm == alarm.time) {
            instance->frontier_alarm = TIME_NEVER;
            make_ready(instance);
        }
    }
}

static void start_period(struct engine *engine) {
    engine->next_period = engine->order.now + ENGINE_CLOCK_PERIOD / 2;
    rest_idle_instances(engine, REST_VISITS_A_PERIOD, false);
    held_pass_time(&engine->order.held, engine->marks.clock);
    while (engine->clock_alarms.count &&
           agenda_next_time(&engine->clock_alarms) <= engine->marks.clock) {
        struct appointment alarm = agenda_take(&engine->clock_alarms);
        struct instance *instance = alarm.item;
        if (instance->clock_alarm == alarm.time) {
            instance->clock_alarm = TIME_NEVER;
            poll_soon(instance);
        }
    }
    VECTOR_EACH(instance, &engine->polled) {
        (*instance)->polled = false;
        (*instance)->owes_settling = true;
        make_ready(*instance);
    }
    engine->polled.count = 0;
}

static void give_turns(struct engine *engine, uint64_t deadline) {
    for (const struct instance *last = engine->last_ready; engine->first_ready;) {
        struct instance *instance = engine->first_ready;
        engine->first_ready = instance->next_ready;
        instance->ready = false;
        instance_work(instance, TICKS_PER_TURN);
        if (instance == last || engine->failure || search_pool_ticks(&engine->pool) >= deadline)
            return;
    }
}

static void finish(struct engine *engine) {
    bool ran_to_the_end = !engine->first_violation && !engine->failure && engine->order.closed &&
                          !engine->order.ready.count;
    VECTOR_EACH(each, &engine->instances) {
        struct instance *instance = *each;
        const struct obligations *obligations = instance->settler.obligations;
        if (instance->packed &&
            !(obligations && obligations_deadline(obligations) <= engine->marks.clock))
            continue;
        instance_wake(instance);
        catch_up_on_gaps(instance);
        settle(instance, true);
        if (ran_to_the_end && !instance->search.waiting)
            settle_time(instance, engine->marks.clock);
    }
    if (ran_to_the_end)
        held_pass_time(&engine->order.held, engine->marks.clock);
    if (engine->first_violation) {
        ledger_raise(engine->ledger, engine->first_violation);
        free(engine->failure);
        engine->failure = NULL;
    }
    engine->finished = true;
}

/* True if that gave anyone work. */
static bool wake_all_once(struct engine *engine) {
    if (engine->woke_all)
        return false;
    engine->woke_all = true;
    VECTOR_EACH(instance, &engine->instances)
        if (!(*instance)->packed)
            make_ready(*instance);
    return true;
}

/* On files, events stay packed until the search is about to need them. True if some were taken. */
static bool admit_more(struct engine *engine) {
    struct order *order = &engine->order;
    if (!order->input_ended || order->closed ||
        agenda_next_time(&order->ready) < engine->marks.speaking ||
        engine->marks.speaking > nanos_add(engine->stop_at, order_margin(order)))
        return false;
    struct error error;
    if (!order_admit_more(order, &error) || (order->closed && !has_sections(engine, &error)))
        engine_fail(engine, &error);
    engine->marks = order_watermarks(order);
    return true;
}

/* False if there was nothing to do. */
static bool work_one_round(struct engine *engine, uint64_t deadline) {
    uint64_t start = search_pool_ticks(&engine->pool);
    bool dispatched = admit_more(engine);
    dispatched |= dispatch(engine);
    ring_frontier_alarms(engine);
    bool ending = engine->order.closed || engine->first_violation;
    if (!dispatched && !engine->first_ready && !(ending && wake_all_once(engine))) {
        if (ending)
            finish(engine);
        return false;
    }
    give_turns(engine, deadline);
    rest_idle_instances(engine, REST_VISITS_A_ROUND, true);
    if (engine->first_violation && !dispatched)
        engine->ticks_since_violation += search_pool_ticks(&engine->pool) - start;
    if (engine->failure || engine->ticks_since_violation > TICKS_FOR_AN_EARLIER_VIOLATION)
        finish(engine);
    return !engine->finished;
}

/* An instance that is stuck is left out: slowing the nodes down would not help it. */
static uint64_t count_backlog(const struct engine *engine) {
    const agenda *ready = &engine->order.ready;
    uint64_t backlog = agenda_next_time(ready) < engine->marks.speaking ? ready->count : 0;
    for (const struct instance *each = engine->first_ready; each; each = each->next_ready)
        backlog += each->search.backtrack.ticks < TICKS_PER_TURN ? each->search.waiting : 0;
    return backlog;
}

bool engine_work(struct engine *engine, uint64_t ticks) {
    if (engine->finished)
        return false;
    /* Timed lines may stand in any order, so none can be checked until all are read. */
    if (!engine->options.live && !engine->order.input_ended && engine->order.timing != TIMING_LINES)
        return false;
    engine->marks = order_watermarks(&engine->order);
    if (engine->options.live && engine->order.now >= engine->next_period)
        start_period(engine);
    uint64_t start = search_pool_ticks(&engine->pool);
    uint64_t deadline = ticks > UINT64_MAX - start ? UINT64_MAX : start + ticks;
    bool more;
    do
        more = work_one_round(engine, deadline);
    while (more && search_pool_ticks(&engine->pool) < deadline &&
           !model_is_interrupted(engine->model));
    engine->backlog = more && engine->options.live ? count_backlog(engine) : 0;
    return more;
}

static void warn_unfinished(struct engine *engine, struct finding *warning, const char *cause) {
    finding_set(warning, "cause", datum_string(&warning->arena, cause));
    ledger_raise(engine->ledger, warning);
    finding_release(warning);
}

void engine_give_up(struct engine *engine, const char *cause) {
    if (engine->finished)
        return;
    size_t named = 0;
    VECTOR_EACH(instance, &engine->instances) {
        const struct section *next = (*instance)->packed ? NULL : (*instance)->search.head->target;
        if (!next || (*instance)->search.backtrack.ticks == 0 || engine->first_violation ||
            named++ >= MOST_NAMED_UNDECIDED)
            continue;
        struct finding *warning = section_finding(next, FINDING_INCONCLUSIVE, NULL);
        finding_say(warning, "no place had been found for %s when the search was stopped: %s",
                    section_label(next, &warning->arena), cause);
        finding_set(warning, "advice", datum_literal(narrowing_advice(*instance)));
        warn_unfinished(engine, warning, cause);
    }
    bool all_done = engine->order.closed && !engine_figures(engine).unchecked && engine->woke_all &&
                    !engine->first_ready;
    if (!named && !all_done && !engine->first_violation) {
        struct finding *warning = finding_new(FINDING_INCONCLUSIVE, "budget", NULL);
        finding_say(warning, "the search was stopped before the end of the trace: %s", cause);
        warn_unfinished(engine, warning, cause);
    }
    finish(engine);
}
