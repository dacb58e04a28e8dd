#include "engine/survey.h"

#include "engine/internal.h"

/* A place in the list of guards is an instance's index, and below it a slot of that one's table. */
enum { SLOT_BITS = 31, MOST_UNPACKED = 1000, MOST_VISITED = 100000 };

/* Evaluation counts its ticks for the whole thread, so those spent on looking are given back. */
static void refund_ticks(struct engine *engine, uint64_t since) {
    engine->pool.ticks -= search_pool_ticks(&engine->pool) - since;
}

/* The instance itself, or `copy` filled from its packed bytes. Follow it with close_instance. */
static const struct instance *open_instance(const struct instance *instance,
                                            struct instance *copy) {
    *copy = (struct instance){0};
    if (!instance->packed)
        return instance;
    copy->engine = instance->engine;
    copy->guards.order = instance->guards.order;
    copy->guards.instance_key = instance->guards.instance_key;
    instance_unpack(copy, instance->packed, instance->packed_size);
    return copy;
}

static void close_instance(struct instance *copy) {
    if (copy->engine)
        instance_end_work(copy);
}

static const struct instance *instance_named(const struct engine *engine,
                                             const struct datum *name) {
    return table_find(&engine->by_key, name_key(name), NULL, NULL);
}

static struct datum describe_instance(const struct instance *instance, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "name", datum_copy(arena, &instance->name));
    datum_put(arena, &object, "resting", datum_bool(instance->packed));
    datum_put(arena, &object, "unchecked", datum_int((int64_t)instance->counted_waiting));
    return object;
}

void survey_instances(const struct engine *engine, struct leaf *leaf, struct arena *arena) {
    uint64_t at = leaf->from;
    leaf->items = datum_empty(DATUM_ARRAY);
    for (; at < engine->instances.count && leaf->items.count < leaf->limit; at++)
        datum_push(arena, &leaf->items, describe_instance(engine->instances.items[at], arena));
    leaf->next = at < engine->instances.count ? at : 0;
}

static struct datum describe_doubts(struct doubt doubt, struct arena *arena) {
    static const struct {
        enum doubt_cause cause;
        const char *name;
    } causes[] = {{DOUBT_LOST, "lost"},
                  {DOUBT_DROPPED, "budget"},
                  {DOUBT_UNDECIDED, "undecided"},
                  {DOUBT_SILENT, "silent"},
                  {DOUBT_ECHO, "violation"}};
    struct datum names = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (doubt.causes & causes[i].cause)
            datum_push(arena, &names, datum_literal(causes[i].name));
    return names;
}

static void add_state(struct model *model, const struct layer *head, struct datum *object,
                      struct arena *arena) {
    const struct world *best = layer_best(head);
    int64_t candidates = 0;
    VECTOR_EACH(world, &head->worlds)
        candidates += !(*world)->breach && !(*world)->covered;
    datum_put(arena, object, "state",
              best && best->state ? state_describe(model, best->state, NULL, arena)
                                  : datum_empty(DATUM_NULL));
    datum_put(arena, object, "candidates", datum_int(candidates));
    datum_put(arena, object, "doubts", describe_doubts(layer_doubt(head), arena));
}

bool survey_state(struct engine *engine, const struct datum *name, struct arena *arena,
                  struct datum *described) {
    const struct instance *instance = instance_named(engine, name);
    if (!instance)
        return false;
    uint64_t ticks = search_pool_ticks(&engine->pool);
    struct instance copy;
    *described = describe_instance(instance, arena);
    add_state(engine->model, open_instance(instance, &copy)->search.head, described, arena);
    close_instance(&copy);
    refund_ticks(engine, ticks);
    return true;
}

/* Moves the slot on. True if the page filled before the instance's guards ran out. */
static bool add_guards(const struct instance *instance, size_t *slot, struct leaf *leaf,
                       struct arena *arena) {
    struct instance copy;
    const struct guards *guards = &open_instance(instance, &copy)->guards;
    const struct guard *guard;
    for (size_t after = *slot;
         (guard = table_next(&guards->by_name, &after)) && leaf->items.count < leaf->limit;
         *slot = after) {
        struct datum object = datum_empty(DATUM_OBJECT);
        datum_put(arena, &object, "instance", datum_copy(arena, &instance->name));
        guard_describe(guards, guard, &object, arena);
        datum_push(arena, &leaf->items, object);
    }
    close_instance(&copy);
    return guard;
}

static uint64_t add_guards_of_all(const struct engine *engine, size_t slot, struct leaf *leaf,
                                  struct arena *arena) {
    size_t unpacked = 0;
    for (uint64_t first = leaf->from >> SLOT_BITS, at = first; at < engine->instances.count;
         at++, slot = 0) {
        const struct instance *instance = engine->instances.items[at];
        if (unpacked == MOST_UNPACKED || at - first == MOST_VISITED ||
            add_guards(instance, &slot, leaf, arena))
            return at << SLOT_BITS | slot;
        unpacked += instance->packed != NULL;
    }
    return 0;
}

void survey_guards(struct engine *engine, const struct datum *name, struct leaf *leaf,
                   struct arena *arena) {
    uint64_t ticks = search_pool_ticks(&engine->pool);
    size_t slot = leaf->from & (((uint64_t)1 << SLOT_BITS) - 1);
    const struct instance *named = name ? instance_named(engine, name) : NULL;
    leaf->items = datum_empty(DATUM_ARRAY);
    if (name)
        leaf->next = named && add_guards(named, &slot, leaf, arena) ? slot : 0;
    else
        leaf->next = add_guards_of_all(engine, slot, leaf, arena);
    refund_ticks(engine, ticks);
}

struct datum survey_obligations(struct engine *engine, size_t most_waits, struct arena *arena) {
    uint64_t ticks = search_pool_ticks(&engine->pool);
    nanos now = nanos_min(engine->marks.clock, engine_frontier(engine));
    if (engine->order.timing == TIMING_CLOCKS || now == TIME_NEVER)
        now = TIME_NONE;
    struct datum all = engine_obligations(engine, arena);
    for (size_t i = 0; i < all.count; i++)
        datum_put(arena, &all.items[i], "waits",
                  obligation_set_waits(engine->obligations, i, now, most_waits, arena));
    refund_ticks(engine, ticks);
    return all;
}
