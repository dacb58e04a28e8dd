#include "search/world.h"

#include "base/recycle.h"

/* With its share of the layer's lists and of the allocator's overhead. */
static size_t bytes_of(const struct world *world) {
    size_t serials = serials_count(world->early) + serials_count(world->spent);
    /* Its section outlasts its layer, for as long as the world does. */
    size_t section = world->section ? 256 : 0;
    return sizeof *world + 64 + section + serials * sizeof(uint64_t);
}

struct world *world_adopt(const struct world *draft, size_t *live_bytes) {
    struct world *world = recycled_alloc(sizeof *world);
    *world = *draft;
    world->references = 1;
    *live_bytes += bytes_of(world);
    return world;
}

struct world *world_new(const struct world *draft, size_t *live_bytes) {
    struct world *world = world_adopt(draft, live_bytes);
    if (world->parent)
        world_retain(world->parent);
    if (world->state)
        state_retain(world->state);
    if (world->section)
        section_retain(world->section);
    if (world->breach)
        world->breach->references++;
    serials_retain(world->early);
    serials_retain(world->spent);
    return world;
}

void world_release(struct world *world, size_t *live_bytes) {
    while (world && --world->references == 0) {
        struct world *parent = world->parent;
        *live_bytes -= bytes_of(world);
        if (world->state)
            state_release(world->state);
        if (world->after_target)
            state_release(world->after_target);
        section_release(world->section);
        breach_release(world->breach);
        serials_release(world->early);
        serials_release(world->spent);
        recycle(world, sizeof *world);
        world = parent;
    }
}

struct world *world_common_ancestor(struct world *a, struct world *b) {
    while (a && b && a != b) {
        if (a->depth >= b->depth)
            a = a->parent;
        else
            b = b->parent;
    }
    return a == b ? a : NULL;
}

struct breach *breach_new(struct state *before, struct section *section, struct state *after,
                          enum safety_scope scope) {
    struct breach *breach = must_alloc(sizeof *breach);
    *breach = (struct breach){.references = 1,
                              .scope = scope,
                              .before = state_retain(before ? before : after),
                              .section = section ? section_retain(section) : NULL,
                              .after = state_retain(after)};
    return breach;
}

void breach_release(struct breach *breach) {
    if (breach && --breach->references == 0) {
        state_release(breach->before);
        state_release(breach->after);
        section_release(breach->section);
        free(breach);
    }
}
