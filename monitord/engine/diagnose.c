/* Says why the search's head cannot be placed, in terms of the attempt that got furthest. */
#include "engine/internal.h"

#include "base/hash.h"
#include "engine/narrate.h"
#include "model/explain.h"

enum { MOST_ATTEMPTS_EXPLAINED = 200 };

static uint64_t cause_of(const struct refusal *refusal) {
    const struct datum *expression = datum_get(&refusal->reason, "expression");
    const struct datum *line = datum_get(&refusal->reason, "line");
    return hash_pair(expression ? datum_hash(expression) : 0, line ? datum_hash(line) : 0);
}

static struct world *least_breached(const struct layer *layer) {
    struct world *best = NULL;
    VECTOR_EACH(world, &layer->worlds)
        if (!best || (*world)->inferred < best->inferred)
            best = *world;
    return best;
}

/* The world that the breach led to, if history still reaches it. */
static const struct world *first_breached(const struct world *world) {
    while (world->parent && world->parent->breach == world->breach)
        world = world->parent;
    return world->state == world->breach->after ? world : NULL;
}

static struct diagnosis diagnose_breach(struct instance *instance, struct world *world) {
    struct model *model = instance->engine->model;
    const struct breach *breach = world->breach;
    const struct section *culprit =
        breach->section ? breach->section : instance->search.head->target;
    struct finding *finding = section_finding(culprit, FINDING_INVARIANT, NULL);
    struct arena *arena = &finding->arena;
    struct refusal refusal =
        model_explain_safety(model, breach->before, breach->after, breach->scope, arena);
    finding->kind = refusal.kind == REFUSAL_PROPERTY ? FINDING_PROPERTY : FINDING_INVARIANT;
    finding->name = arena_strdup(arena, refusal.name);
    const char *label = section_label(culprit, arena);
    const char *subject = breach->section ? label
                          : breach->scope == SAFETY_INITIAL
                              ? "the initial state"
                              : "an unreported step that the trace needs";
    const char *verb =
        breach->scope == SAFETY_WHOLE ? "or the state reported before it breaks" : "breaks";
    finding_say(finding, "%s %s the %s %s: %s", subject, verb, finding_kind_name(finding->kind),
                refusal.name, refusal.summary);
    finding_set(finding, "reason", refusal.reason);
    const struct world *last = first_breached(world);
    narrate_steps(model, last ? last : world, finding);
    return (struct diagnosis){finding, world, cause_of(&refusal)};
}

static bool got_further(const struct refusal *a, const struct refusal *b) {
    /* These two are given only where everything else fits. */
    int a_nearly = a->kind == REFUSAL_CLAIM || a->kind == REFUSAL_GUARD;
    int b_nearly = b->kind == REFUSAL_CLAIM || b->kind == REFUSAL_GUARD;
    return a_nearly != b_nearly ? a_nearly : a->progress > b->progress;
}

/* NULL if the model refused the target in no world. */
static struct world *furthest_attempt(const struct layer *head) {
    struct world *furthest = NULL;
    struct refusal best = {0};
    struct arena scratch = {0};
    size_t explained = 0;
    for (size_t i = 0; i < head->next_for_target && !head->target_undecided; i++) {
        struct world *world = head->worlds.items[i];
        if (world->breach || world->covered || world->finished ||
            (!world->state && head->target->type != EVENT_INIT))
            continue;
        if (explained++ == MOST_ATTEMPTS_EXPLAINED)
            break;
        struct refusal refusal = step_explain(head->target->step, world->state, &scratch);
        if (!furthest || got_further(&refusal, &best) ||
            (!got_further(&best, &refusal) && world->inferred < furthest->inferred)) {
            furthest = world;
            best = refusal;
        }
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return furthest;
}

static void say_refusal(struct finding *finding, const struct search *search,
                        const struct refusal *refusal) {
    const struct layer *head = search->head;
    const struct section *target = head->target;
    const char *label = section_label(target, &finding->arena);
    const char *author = section_author(target, &finding->arena);
    const char *where = !search_is_stuck(search) ? " in any order tried; at best,"
                        : head->worlds.count > 1 ? " in any order; at best,"
                                                 : ":";
    if (target->type == EVENT_INIT) {
        finding->kind = FINDING_INIT;
        finding_say(finding, "no initial state has the reported values: %s", refusal->summary);
    } else if (refusal->kind == REFUSAL_CLAIM) {
        finding->kind = FINDING_CLAIM;
        finding_say(finding, "%s claims %s at %s, which does not hold%s %s", author, refusal->name,
                    label, where, refusal->summary);
    } else if (refusal->kind == REFUSAL_GUARD) {
        finding->kind = FINDING_GUARD;
        finding_say(finding, "%s did not open the guards that %s needs: %s", author, label,
                    refusal->summary);
    } else {
        finding_say(finding, "%s is not a step of the model%s %s", label, where, refusal->summary);
    }
}

static void add_hint(struct finding *finding, const struct section *target, struct state *state) {
    struct datum labels = step_fitting_labels(target->step, state, &finding->arena);
    if (!labels.count)
        return;
    struct text hint = {0};
    text_add(&hint, "it would have fitted as ");
    for (size_t i = 0; i < labels.count; i++)
        text_printf(&hint, "%s%s", i ? " or " : "", labels.items[i].string);
    finding_set(finding, "hint", datum_string(&finding->arena, hint.bytes));
    text_free(&hint);
}

static uint64_t add_refusal(struct instance *instance, struct finding *finding,
                            const struct world *world) {
    struct model *model = instance->engine->model;
    const struct layer *head = instance->search.head;
    struct arena *arena = &finding->arena;
    struct refusal refusal = step_explain(head->target->step, world->state, arena);
    say_refusal(finding, &instance->search, &refusal);
    finding_set(finding, "reason", refusal.reason);
    if (finding->kind == FINDING_CLAIM) {
        finding_set(finding, "claim", datum_string(arena, refusal.name));
        finding_set(finding, "claim_history",
                    datum_literal(narrate_claim(head->target, refusal.claim, world, arena)));
    } else if (finding->kind == FINDING_NEXT) {
        finding_set(finding, "enabled", model_enabled_actions(model, world->state, arena));
        add_hint(finding, head->target, world->state);
        name_obstacle(instance, finding, world);
    }
    return cause_of(&refusal);
}

struct diagnosis diagnose(struct instance *instance) {
    const struct layer *head = instance->search.head;
    if (head->newer->worlds.count)
        return diagnose_breach(instance, least_breached(head->newer));
    struct diagnosis diagnosis = {.finding = section_finding(head->target, FINDING_NEXT, NULL),
                                  .favourite = furthest_attempt(head)};
    struct finding *finding = diagnosis.finding;
    struct arena *arena = &finding->arena;
    if (diagnosis.favourite) {
        diagnosis.cause = add_refusal(instance, finding, diagnosis.favourite);
    } else {
        diagnosis.favourite = layer_best(head);
        finding_say(finding, "no place was found for %s", section_label(head->target, arena));
    }
    narrate_steps(instance->engine->model, diagnosis.favourite, finding);
    struct datum overlapping = narrate_overlapping(head, diagnosis.favourite, arena);
    if (overlapping.count)
        finding_set(finding, "overlapping", overlapping);
    return diagnosis;
}

struct diagnosis diagnose_from(struct instance *instance, struct state *start) {
    const struct layer *head = instance->search.head;
    struct finding *finding = section_finding(head->target, FINDING_NEXT, NULL);
    struct world world = {.state = start};
    uint64_t cause = add_refusal(instance, finding, &world);
    narrate_steps(instance->engine->model, &world, finding);
    return (struct diagnosis){finding, layer_best(head), cause};
}
