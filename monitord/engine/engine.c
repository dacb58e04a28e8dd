#include "engine/internal.h"

#include "base/hash.h"

enum { MOST_INSTANCES = 1 << 21 };

struct engine_options engine_default_options(void) {
    return (struct engine_options){.lateness = SECOND,
                                   .horizon = 60 * SECOND,
                                   .effort = 500000000,
                                   .memory = (size_t)1 << 30,
                                   .history = 16384,
                                   .eagerness = 128};
}

struct finding *raise_violation(struct engine *engine, struct finding *violation, nanos position,
                                uint64_t cause) {
    if (engine->options.live || engine->options.keep_going)
        return ledger_raise_or_count(engine->ledger, violation, cause);
    if (engine->first_violation && engine->stop_at <= position) {
        finding_release(violation);
    } else {
        finding_release(engine->first_violation);
        engine->first_violation = violation;
        engine->stop_at = position;
    }
    return NULL;
}

static void take_violation(void *context, struct finding *violation, nanos position) {
    const struct datum *guard = datum_get(&violation->detail, "guard");
    finding_release(raise_violation(context, violation, position, guard ? datum_hash(guard) : 0));
}

struct engine *engine_new(struct model *model, const struct engine_options *options,
                          struct ledger *ledger, struct error *error) {
    struct obligation_set *obligations = obligation_set_new(model, options->horizon, error);
    if (!obligations)
        return NULL;
    struct engine *engine = must_zalloc(sizeof *engine);
    engine->options = *options;
    engine->model = model;
    engine->ledger = ledger;
    engine->obligations = obligations;
    engine->stop_at = TIME_NEVER;
    engine->next_period = TIME_NONE;
    order_init(&engine->order,
               &(struct order_options){options->live, options->skew, options->lateness,
                                       options->partition, options->partitions},
               model, ledger, (struct violation_sink){take_violation, engine});
    engine->pool.order = &engine->order;
    engine->pool.eagerness = options->eagerness;
    engine->pool.memory = options->memory;
    engine->ticks_at_start = model_ticks(model);
    model_limit_evaluation(model, options->effort, options->memory);
    return engine;
}

void engine_free(struct engine *engine) {
    if (!engine)
        return;
    VECTOR_EACH(instance, &engine->instances)
        instance_free(*instance);
    search_pool_free(&engine->pool);
    order_free(&engine->order);
    obligation_set_free(engine->obligations);
    finding_release(engine->first_violation);
    table_free(&engine->by_key);
    vector_free(&engine->instances);
    vector_free(&engine->gaps);
    vector_free(&engine->polled);
    vector_free(&engine->frontier_alarms);
    vector_free(&engine->clock_alarms);
    vector_free(&engine->route_counts);
    vector_free(&engine->path);
    vector_free(&engine->open_sections);
    free(engine->failure);
    free(engine);
}

const struct engine_options *engine_options_of(const struct engine *engine) {
    return &engine->options;
}

bool engine_accept(struct engine *engine, const struct event *event, struct error *error) {
    if (engine->instances.count >= MOST_INSTANCES && event->instance.kind != DATUM_NULL &&
        !table_find(&engine->by_key, name_key(&event->instance), NULL, NULL))
        return error_fail(error, "there are more than %d instances", MOST_INSTANCES);
    return order_accept(&engine->order, event, error);
}

void engine_skip_input(struct engine *engine, const struct datum *node, const char *file,
                       uint64_t line, const char *message) {
    struct finding *warning = finding_new(FINDING_INPUT, "input", NULL);
    finding_say(warning, "%s", message);
    if (node)
        warning->node = datum_copy(&warning->arena, node);
    warning->file = file ? arena_strdup(&warning->arena, file) : NULL;
    warning->line = line;
    warning->time = engine->options.live ? engine->order.latest_time : TIME_NONE;
    uint64_t place = file ? hash_pair(hash_string(file), line) : 0;
    finding_release(ledger_raise_or_count(engine->ledger, warning, place));
    if (node)
        order_note_loss(&engine->order, node);
}

void engine_note_cut_off(struct engine *engine, const char *file, uint64_t line) {
    order_note_cut_off(&engine->order, file, line);
}

void engine_set_clock(struct engine *engine, nanos now) {
    engine->order.now = now;
}

void engine_expect_node(struct engine *engine) {
    engine->order.last_newcomer = engine->order.now;
}

void engine_node_left(struct engine *engine, const struct datum *node, bool sent_everything) {
    order_node_left(&engine->order, node, sent_everything);
}

bool has_sections(const struct engine *engine, struct error *error) {
    return engine->options.live || engine_figures(engine).sections || engine->first_violation ||
           error_fail(error, "the trace has no section that counts, so nothing was checked");
}

bool engine_close_input(struct engine *engine, struct error *error) {
    order_end_input(&engine->order);
    return engine->order.has_release || has_sections(engine, error);
}

void engine_fail(struct engine *engine, const struct error *error) {
    if (!engine->failure)
        engine->failure = memcpy(must_alloc(sizeof *error), error, sizeof *error);
}

bool engine_has_stopped(const struct engine *engine) {
    return engine->finished;
}

const struct error *engine_failure(const struct engine *engine) {
    return engine->failure;
}

struct engine_figures engine_figures(const struct engine *engine) {
    const struct order *order = &engine->order;
    return (struct engine_figures){
        .sections = order->sections + order->sections_in_sorter,
        .unchecked = order->sections_in_sorter + order->ready.count + engine->waiting,
        .backlog = engine->backlog,
        .inferred = engine->inferred,
        .lost = order->lost,
        .instances = engine->instances.count,
        .resting = engine->instances.count - engine->awake_count,
        .nodes = order->nodes.count,
        .ticks = search_pool_ticks(&engine->pool) - engine->ticks_at_start};
}

uint64_t *route_count(struct engine *engine, uint32_t route) {
    while (engine->route_counts.count <= route)
        vector_push(&engine->route_counts, 0);
    return &engine->route_counts.items[route];
}

struct datum engine_coverage(const struct engine *engine, struct arena *arena) {
    struct datum coverage = datum_empty(DATUM_OBJECT);
    for (size_t action = 0; action < model_action_count(engine->model); action++)
        datum_put(arena, &coverage, model_action(engine->model, action)->name, datum_int(0));
    for (size_t route = 0; route < engine->route_counts.count; route++) {
        const uint32_t *actions;
        size_t count = model_route_actions(engine->model, (uint32_t)route, &actions);
        for (size_t i = 0; i < count; i++)
            coverage.items[2 * actions[i] + 1].integer +=
                (int64_t)engine->route_counts.items[route];
    }
    return coverage;
}

struct datum engine_obligations(const struct engine *engine, struct arena *arena) {
    return obligation_set_describe(engine->obligations, arena);
}
