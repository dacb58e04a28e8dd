/* Where instances are many, an idle one is packed into a tenth of its size until it is needed. */
#include "engine/internal.h"

#include "search/archive.h"

#define IDLE_BEFORE_REST (5 * SECOND)

enum {
    ALWAYS_AWAKE = 1024,
    /* Past this fraction of the memory, instances rest however recently they were used. */
    MEMORY_DIVISOR = 2,
};

/* The number of the first layer whose worlds are still needed. */
static uint64_t history_floor(const struct instance *instance, const struct layer *from) {
    const struct settler *settler = &instance->settler;
    const struct world *needed = settler->mark ? settler->mark : settler->fed;
    uint64_t floor = needed ? needed->layer_number : 0;
    floor = from->number < floor ? from->number : floor;
    uint64_t trail = trail_length(instance->engine);
    return floor > trail ? floor - trail : 0;
}

static const struct layer *resume_point(const struct instance *instance) {
    struct horizon horizon = instance_horizon(instance);
    return search_resume_point(&instance->search, &horizon);
}

void instance_work_archive(struct archive *archive, struct instance *instance) {
    const struct layer *from = archive->reading ? NULL : resume_point(instance);
    uint64_t floor = from ? history_floor(instance, from) : 0;
    guards_archive(archive, &instance->guards);
    search_archive(archive, &instance->search, from, floor);
    world_archive(archive, &instance->engine->pool, &instance->settler.fed, floor);
    world_archive(archive, &instance->engine->pool, &instance->settler.mark, floor);
}

void note_awake(struct instance *instance) {
    struct engine *engine = instance->engine;
    instance->next_awake = NULL;
    *(engine->awake_count++ ? &engine->last_awake->next_awake : &engine->first_awake) = instance;
    engine->last_awake = instance;
}

void instance_unpack(struct instance *instance, const char *packed, size_t size) {
    struct archive archive = {.reading = true, .at = packed, .end = packed + size};
    instance_begin_work(instance);
    instance_work_archive(&archive, instance);
    archive_free(&archive);
}

void instance_wake(struct instance *instance) {
    if (!instance->packed)
        return;
    instance_unpack(instance, instance->packed, instance->packed_size);
    free(instance->packed);
    instance->packed = NULL;
    note_awake(instance);
}

void instance_put_to_rest(struct instance *instance, const char *packed, size_t size) {
    instance->packed = memcpy(must_alloc(size), packed, size);
    instance->packed_size = size;
    instance_end_work(instance);
}

/* One with a finding that may yet be taken back needs its history. */
static bool is_at_ease(const struct instance *instance) {
    return !instance->ready && !instance->polled && !instance->search.waiting &&
           !instance->rulings.count && !instance->guards.unjudged.count &&
           resume_point(instance) == instance->search.head;
}

static bool try_to_rest(struct instance *instance) {
    if (instance->engine->options.whole_order || !is_at_ease(instance) ||
        !settle_for_good(instance))
        return false;
    struct archive archive = {0};
    instance_work_archive(&archive, instance);
    if (!archive.overrun)
        instance_put_to_rest(instance, archive.written.bytes, archive.written.length);
    archive_free(&archive);
    return instance->packed != NULL;
}

static bool is_crowded(const struct engine *engine) {
    return engine->pool.live_bytes > engine->options.memory / MEMORY_DIVISOR;
}

void rest_idle_instances(struct engine *engine, size_t most_visits, bool only_if_crowded) {
    for (size_t visits = 0; visits < most_visits && engine->awake_count > ALWAYS_AWAKE &&
                            (!only_if_crowded || is_crowded(engine));
         visits++) {
        struct instance *instance = engine->first_awake;
        engine->first_awake = instance->next_awake;
        engine->awake_count--;
        bool is_due =
            is_crowded(engine) || engine->order.now - instance->used_at >= IDLE_BEFORE_REST;
        if (!is_due || !try_to_rest(instance))
            note_awake(instance);
    }
}
