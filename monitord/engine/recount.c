#include "engine/recount.h"

#include "engine/internal.h"
#include "model/explain.h"

static struct instance *instance_named(struct engine *engine, const struct datum *name) {
    struct instance *instance = table_find(&engine->by_key, name_key(name), NULL, NULL);
    if (instance)
        instance_wake(instance);
    return instance;
}

static void tell_section(const struct recount *recount, const struct section *section) {
    struct event event = event_blank();
    event.type = section->type;
    event.node = section->node->name;
    event.thread = section->thread;
    event.instance = section->instance;
    event.unknown = section->unknown && section->type == EVENT_SECTION;
    event.run = section->run;
    event.lost = section->lost;
    event.clock_error = section->clock_error;
    event.step = section->fields;
    if (section->timed) {
        event.time = section->type == EVENT_GAP ? section->release : section->acquire;
        if (section->type == EVENT_SECTION && section->release != TIME_NEVER)
            event.release = section->release;
        if (section->type == EVENT_SECTION && section->opened > section->acquire)
            event.opened = section->opened;
    }
    recount->take(recount->context, &event);
}

static void tell_doubt(const struct recount *recount, const struct doubt *doubt) {
    if (!(doubt->causes & DOUBT_LOST))
        return;
    struct event gap = event_blank();
    gap.type = EVENT_GAP;
    gap.instance = *recount->instance;
    if (doubt->node)
        gap.node = doubt->node->name;
    if (doubt->until > BEFORE_ALL && doubt->until != TIME_NEVER)
        gap.time = doubt->until;
    recount->take(recount->context, &gap);
}

static void tell_state(const struct recount *recount, struct engine *engine,
                       const struct world *world) {
    if (!world->state || world->arrival == ARRIVAL_START)
        return;
    struct arena arena = {0};
    struct event sync = event_blank();
    sync.type = EVENT_SYNC;
    sync.instance = *recount->instance;
    sync.step.after = state_in_full(engine->model, world->state, &arena);
    if (engine->order.timing == TIMING_CLOCKS)
        sync.step.clock = datum_empty(DATUM_OBJECT);
    recount->take(recount->context, &sync);
    arena_free(&arena);
}

/* Leaves what the world has not placed in `pending`. */
static void tell_instance(const struct recount *recount, struct instance *instance,
                          const struct world *world, section_list *pending) {
    const struct search *search = &instance->search;
    nanos since = TIME_NEVER;
    for (const struct layer *layer = search->oldest; layer->target; layer = layer->newer) {
        if (serials_find(world->early, layer->target->serial) == MEMBER_NO) {
            vector_push(pending, layer->target);
            since = nanos_min(since, layer->target->acquire);
        }
    }
    VECTOR_EACH(unknown, &search->unknown)
        if (serials_find(world->spent, unknown->section->serial) != MEMBER_YES)
            vector_push(pending, unknown->section);
    tell_state(recount, instance->engine, world);
    guards_recount(&instance->guards, since, recount->take, recount->context);
    tell_doubt(recount, &search->oldest->inherited);
    for (const struct layer *layer = search->oldest; layer; layer = layer->newer)
        tell_doubt(recount, &layer->own);
}

static int by_serial(const void *first, const void *second) {
    const struct section *a = *(struct section *const *)first;
    const struct section *b = *(struct section *const *)second;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

static void tell_pending(const struct recount *recount, struct order *order,
                         section_list *pending) {
    VECTOR_EACH(appointment, &order->ready)
        if (appointment_errand(appointment) != ERRAND_OPEN_GUARDS)
            vector_push(pending, appointment->item);
    VECTOR_EACH(open, &order->open)
        vector_push(pending, open->acquire);
    if (pending->count)
        qsort(pending->items, pending->count, sizeof(struct section *), by_serial);
    VECTOR_EACH(section, pending)
        if (!(*section)->withdrawn)
            tell_section(recount, *section);
    VECTOR_EACH(letter, &order->sorter.letters)
        recount->take(recount->context, sorter_event(&order->sorter, letter));
}

static void tell_numbers(const struct recount *recount, const struct node *node) {
    if (node->last_seq != SEQ_NONE)
        recount->take_number(recount->context, &node->name, node->run, node->last_seq,
                             node->latest);
    VECTOR_EACH(earlier, &node->earlier_runs)
        recount->take_number(recount->context, &node->name, earlier->run, earlier->last_seq,
                             node->latest);
}

size_t engine_recount(struct engine *engine, const struct recount *recount) {
    VECTOR_EACH(node, &engine->order.nodes_in_turn)
        tell_numbers(recount, *node);
    struct instance *instance = instance_named(engine, recount->instance);
    section_list pending = {0};
    size_t choices = 0;
    if (instance) {
        catch_up_on_gaps(instance);
        VECTOR_EACH(world, &instance->search.oldest->worlds)
            if (!(*world)->breach && choices++ == recount->choice)
                tell_instance(recount, instance, *world, &pending);
    }
    tell_pending(recount, &engine->order, &pending);
    vector_free(&pending);
    return choices ? choices : 1;
}

static bool begins_afresh(const struct world *world) {
    return world->arrival == ARRIVAL_START ||
           (world->step && world->section && world->section->type != EVENT_SECTION);
}

static struct datum describe_arrival(const struct world *world, struct arena *arena) {
    struct datum step = datum_empty(DATUM_OBJECT);
    struct state *before = world->parent ? world->parent->state : NULL;
    if (!world->step)
        return step;
    if (begins_afresh(world) || (world->arrival == ARRIVAL_STEP && before)) {
        step = step_describe(world->step, before, world->state, arena);
    } else if (world->section) {
        section_add_step(world->section, &step, arena);
        datum_put(arena, &step, "as_reported", datum_bool(true));
    }
    if (!world->section) {
        datum_put(arena, &step, "inferred", datum_bool(true));
        return step;
    }
    if (world->section->node->name.kind != DATUM_NULL)
        datum_put(arena, &step, "node", world->section->node->name);
    if (world->section->thread.kind != DATUM_NULL)
        datum_put(arena, &step, "thread", world->section->thread);
    if (world->section->timed)
        datum_put(arena, &step, "time", datum_int(section_sent(world->section)));
    return step;
}

static const struct world *last_world(const struct world *best, const struct finding *finding) {
    bool shows_in_state = finding->kind == FINDING_INVARIANT || finding->kind == FINDING_PROPERTY;
    if (!finding_is_violation(finding) && finding->kind != FINDING_INCONCLUSIVE)
        return best;
    for (const struct world *world = best; world; world = world->parent)
        if (world->step && world->section && world->section->line == finding->line)
            return shows_in_state ? world : world->parent;
    return best;
}

void engine_each_state(struct engine *engine, const struct finding *finding, state_taker *take,
                       void *context) {
    struct instance *instance = instance_named(engine, &finding->instance);
    const struct world *world = instance ? layer_best(instance->search.head) : NULL;
    VECTOR(const struct world *) path = {0};
    for (world = last_world(world, finding); world && world->state; world = world->parent) {
        if (world->step || begins_afresh(world))
            vector_push(&path, world);
        if (begins_afresh(world))
            break;
    }
    struct arena arena = {0};
    while (path.count) {
        world = path.items[--path.count];
        struct datum state = state_in_full(engine->model, world->state, &arena);
        struct datum step = describe_arrival(world, &arena);
        take(context, &state, &step);
        arena_reset(&arena);
    }
    arena_free(&arena);
    vector_free(&path);
}
