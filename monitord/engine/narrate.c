#include "engine/narrate.h"

#include "model/explain.h"

#include <inttypes.h>

enum { STEPS_SHOWN = 8, OVERLAPPING_SHOWN = 16 };

static bool took_a_step(const struct world *world) {
    return world->step && world->parent && world->state;
}

static struct datum describe_step(struct model *model, const struct world *world,
                                  struct arena *arena) {
    const struct section *section = world->section;
    struct state *before = world->parent->state;
    struct datum step = datum_empty(DATUM_OBJECT);
    if (section && section->type != EVENT_SECTION) {
        datum_put(arena, &step, "action", datum_literal(section_name(section)));
    } else if (section && (world->arrival != ARRIVAL_STEP || !before)) {
        section_add_step(section, &step, arena);
        datum_put(arena, &step, "as_reported", datum_bool(true));
    } else {
        struct datum taken = step_describe(world->step, before, world->state, arena);
        for (size_t i = 0; i < taken.count; i++)
            datum_push_pair(arena, &step, taken.items[2 * i], taken.items[2 * i + 1]);
    }
    if (!datum_get(&step, "action"))
        datum_put(arena, &step, "action", datum_literal(section ? section_name(section) : "Next"));
    if (section)
        section_add_place(section, &step, arena);
    else
        datum_put(arena, &step, "inferred", datum_bool(true));
    if (section && section->unknown)
        datum_put(arena, &step, "unknown", datum_bool(true));
    datum_put(arena, &step, "changes", state_describe(model, world->state, before, arena));
    if (before)
        datum_put(arena, &step, "diff", state_diff(model, before, world->state, arena));
    return step;
}

static struct datum describe_last_steps(struct model *model, const struct world *world,
                                        struct arena *arena) {
    const struct world *last[STEPS_SHOWN];
    size_t count = 0;
    for (; world && count < STEPS_SHOWN; world = world->parent)
        if (took_a_step(world))
            last[count++] = world;
    struct datum steps = datum_empty(DATUM_ARRAY);
    while (count)
        datum_push(arena, &steps, describe_step(model, last[--count], arena));
    return steps;
}

void narrate_steps(struct model *model, const struct world *world, struct finding *finding) {
    finding_set(finding, "steps", describe_last_steps(model, world, &finding->arena));
    if (world && world->state)
        finding_set(finding, "state", state_describe(model, world->state, NULL, &finding->arena));
}

static struct datum describe_overlapping(const struct world *world, const struct section *section,
                                         struct arena *arena) {
    struct datum entry = datum_empty(DATUM_OBJECT);
    section_add_step(section, &entry, arena);
    section_add_place(section, &entry, arena);
    if (section->unknown)
        datum_put(arena, &entry, "unknown", datum_bool(true));
    const struct serials *placed = section->unknown ? world->spent : world->early;
    datum_put(arena, &entry, "placed",
              datum_bool(serials_find(placed, section->serial) == MEMBER_YES));
    return entry;
}

struct datum narrate_overlapping(const struct layer *head, const struct world *world,
                                 struct arena *arena) {
    struct datum list = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; head->moves_known && i < head->moves.count; i++)
        if (head->moves.items[i].section && list.count < OVERLAPPING_SHOWN)
            datum_push(arena, &list,
                       describe_overlapping(world, head->moves.items[i].section, arena));
    return list;
}

static bool opened(const struct section *section, const struct datum *guard) {
    for (size_t i = 0; section && guard && i < section->fields.guards.count; i++)
        if (datum_hash(&section->fields.guards.items[i]) == datum_hash(guard))
            return true;
    return false;
}

/* "ASend by node a (trace.ndjson:7)" */
static const char *whose_step(const struct world *world, struct arena *arena) {
    const struct section *section = world->section;
    if (!section)
        return arena_printf(arena, "%s, an inferred step of the environment",
                            step_action(world->step)->name);
    const char *step = arena_printf(arena, "%s by %s", section_label(section, arena),
                                    section_author(section, arena));
    if (section->fields.at.kind == DATUM_STRING)
        return arena_printf(arena, "%s (%s)", step, section->fields.at.string);
    if (section->file)
        return arena_printf(arena, "%s (%s:%" PRIu64 ")", step, section->file, section->line);
    return step;
}

const char *narrate_claim(const struct section *section, size_t claim, const struct world *world,
                          struct arena *arena) {
    const struct datum *guard = datum_get(&section->fields.claims.items[claim], "guard");
    size_t steps = 0;
    for (; world->parent && world->parent->state; world = world->parent) {
        if (!world->step)
            continue;
        if (opened(world->section, guard))
            return arena_printf(arena, "it was already false when the guard was last closed, at %s",
                                whose_step(world, arena));
        if (step_claim_holds(section->step, claim, world->parent->state))
            return arena_printf(arena, "it held until %s", whose_step(world, arena));
        steps++;
    }
    if (world->parent)
        return "it has been false since the instance started";
    if (!steps)
        return "no earlier state is known";
    return arena_printf(arena, "it was false throughout the last %zu steps", steps);
}
