#include "search/archive.h"

#include "order/archive.h"
#include "search/internal.h"

void doubt_archive(struct archive *archive, const struct order *order, struct doubt *doubt) {
    archive_field(archive, doubt->causes);
    if (!doubt->causes)
        return;
    archive_field(archive, doubt->until);
    archive_field(archive, doubt->follows);
    node_reference_archive(archive, order, &doubt->node);
}

static void serials_archive(struct archive *archive, struct serials **set) {
    size_t count = archive_count(archive, serials_count(*set));
    for (size_t i = 0; i < count; i++) {
        uint64_t item = archive->reading || !*set ? 0 : (*set)->items[i];
        archive_field(archive, item);
        if (archive->reading) {
            struct serials *more =
                serials_with(*set, item / 2, item % 2 ? MEMBER_PERHAPS : MEMBER_YES);
            serials_release(*set);
            *set = more;
        }
    }
}

static void breach_archive(struct archive *archive, struct order *order, struct breach **breach) {
    void *object = *breach;
    size_t number = archive_shared(archive, &object);
    if (archive->reading && number)
        archive_define(archive, number, object = must_zalloc(sizeof **breach));
    *breach = object;
    if (archive->reading && *breach)
        (*breach)->references++;
    if (!number || !*breach)
        return;
    archive_field(archive, (*breach)->scope);
    state_archive(archive, order->model, &(*breach)->before);
    state_archive(archive, order->model, &(*breach)->after);
    section_archive(archive, order, &(*breach)->section);
}

/* 0 for no step, 1 for the section's, and else an environment step's index plus 2. */
static void step_archive(struct archive *archive, struct model *model, struct world *world) {
    size_t which = world->step != NULL;
    for (size_t i = 0; i < model_environment_count(model); i++)
        which = world->step == model_environment_step(model, i) ? i + 2 : which;
    archive_field(archive, which);
    if (which)
        world->step = which == 1 ? world->section->step : model_environment_step(model, which - 2);
}

static void world_fields_archive(struct archive *archive, struct order *order,
                                 struct world *world) {
    state_archive(archive, order->model, &world->state);
    serials_archive(archive, &world->early);
    serials_archive(archive, &world->spent);
    breach_archive(archive, order, &world->breach);
    section_archive(archive, order, &world->section);
    step_archive(archive, order->model, world);
    route_archive(archive, order->model, &world->route);
    archive_field(archive, world->depth);
    archive_field(archive, world->layer_number);
    archive_field(archive, world->inferred);
    archive_field(archive, world->time);
    archive_field(archive, world->arrival);
    archive_field(archive, world->is_root);
    archive_field(archive, world->unchecked);
}

/* A chain is written oldest first, from the last world that is already in the archive. */
static void write_chain(struct archive *archive, struct search_pool *pool, struct world *world,
                        uint64_t floor) {
    VECTOR(struct world *) unwritten = {0};
    for (; world && !archive_has(archive, world); world = world->parent) {
        vector_push(&unwritten, world);
        if (world->layer_number < floor) {
            world = NULL;
            break;
        }
    }
    void *object = world;
    archive_shared(archive, &object);
    archive_count(archive, unwritten.count);
    while (unwritten.count) {
        object = unwritten.items[--unwritten.count];
        archive_shared(archive, &object);
        world_fields_archive(archive, pool->order, object);
    }
    vector_free(&unwritten);
}

static struct world *read_chain(struct archive *archive, struct search_pool *pool) {
    void *object = NULL;
    archive_shared(archive, &object);
    struct world *latest = object ? world_retain(object) : NULL;
    for (size_t left = archive_count(archive, 0); left; left--) {
        size_t number = archive_shared(archive, &object);
        struct world read = {.parent = latest};
        world_fields_archive(archive, pool->order, &read);
        draft_hash(&read);
        latest = world_adopt(&read, &pool->live_bytes);
        archive_define(archive, number, latest);
    }
    return latest;
}

void world_archive(struct archive *archive, struct search_pool *pool, struct world **world,
                   uint64_t floor) {
    if (archive->reading)
        *world = read_chain(archive, pool);
    else
        write_chain(archive, pool, *world, floor);
}

const struct layer *search_resume_point(const struct search *search,
                                        const struct horizon *horizon) {
    const struct layer *layer = search->open;
    while (layer->older && layer->older->target->release >= horizon->final)
        layer = layer->older;
    return layer;
}

/* Layer by layer up to the last, which has no target. */
static void targets_archive(struct archive *archive, struct search *search,
                            const struct layer *from) {
    for (const struct layer *layer = from;; layer = layer ? layer->newer : NULL) {
        struct doubt own = layer ? layer->own : (struct doubt){0};
        struct section *target = layer ? layer->target : NULL;
        own.causes &= DOUBT_LOST | DOUBT_DROPPED | (layer == from ? DOUBT_UNDECIDED : 0);
        own.follows = 0;
        doubt_archive(archive, search->pool->order, &own);
        section_archive(archive, search->pool->order, &target);
        if (archive->reading)
            search->last->own = own;
        if (!target)
            return;
        if (archive->reading) {
            target->forced = false;
            add_target(search, target);
            section_release(target);
        }
    }
}

static void roots_archive(struct archive *archive, struct search *search, const struct layer *from,
                          uint64_t floor) {
    for (size_t i = 0; from && i < from->worlds.count; i++)
        if (from->worlds.items[i]->is_root)
            write_chain(archive, search->pool, from->worlds.items[i], floor);
    if (from)
        write_chain(archive, search->pool, NULL, floor);
    for (struct world *root; archive->reading && (root = read_chain(archive, search->pool));)
        layer_enlist(search->oldest, root);
}

void search_archive(struct archive *archive, struct search *search, const struct layer *from,
                    uint64_t floor) {
    nanos retired = from && from->older ? from->older->target->release : search->retired_release;
    uint64_t number = from ? from->number : 0;
    struct doubt inherited = from ? from->inherited : (struct doubt){0};
    archive_field(archive, retired);
    archive_field(archive, number);
    doubt_archive(archive, search->pool->order, &inherited);
    if (archive->reading) {
        search->retired_release = retired;
        search->oldest->number = number;
        search->oldest->inherited = inherited;
    }
    archive_field(archive, search->started);
    targets_archive(archive, search, from);
    roots_archive(archive, search, from, floor);
    archive_vector(archive, &search->unknown);
    VECTOR_EACH(unknown, &search->unknown) {
        section_archive(archive, search->pool->order, &unknown->section);
        archive_field(archive, unknown->likeness);
    }
    struct arena scratch = {0};
    const char *undecided = search->undecided;
    archive_string(archive, &undecided, &scratch);
    if (archive->reading && undecided)
        search->undecided = must_strdup(undecided);
    arena_free(&scratch);
}
