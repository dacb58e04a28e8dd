#include "obligations/excuse.h"

#include "obligations/awaited.h"
#include "obligations/warning.h"

/* Nobody tells us when a node ceases to try, so we ask this many times in a horizon, and
 * ever more seldom in a longer silence. */
enum { REVIEWS_IN_A_HORIZON = 16 };

static void add_guards(const struct track *track, const struct action_call *call,
                       struct arena *arena, struct datum *all) {
    struct scope *scope = track_scope(track);
    const value *current = state_values(track->instance->position.state);
    size_t arity = model_action(scope->model, call->action)->arity;
    value *arguments = arena_zalloc(arena, arity * sizeof *arguments);
    struct nursery_mark mark = nursery_mark();
    struct value_limits limits = model_begin_evaluation(scope->model);
    for (size_t i = 0; i < arity; i++)
        if (call->arguments[i].program)
            arguments[i] = scope_run(scope, &call->arguments[i], current, NULL);
    value_set_limits(limits);
    struct datum guards;
    if (model_action_guards(scope->model, call->action, arguments, arena, &guards))
        for (size_t i = 0; i < guards.count; i++)
            datum_push(arena, all, guards.items[i]);
    nursery_rewind(mark);
}

static struct datum awaited_guards(const struct track *track, const struct duty *duty,
                                   struct arena *arena) {
    struct datum guards = datum_empty(DATUM_ARRAY);
    const struct atom *event = formula_awaited_event(duty_awaited(track, duty));
    for (const struct action_call *call = event ? event->calls : NULL; call; call = call->next)
        add_guards(track, call, arena, &guards);
    return guards;
}

static bool was_trying(const struct track *track, const struct duty *duty,
                       const struct track *dependent) {
    const struct obligations *instance = track->instance;
    struct horizon horizon = track_horizon(track);
    nanos since = horizon.in_steps ? duty->since.time
                                   : nanos_add(instance->position.here.time, -horizon.length);
    struct arena *arena = &instance->set->scratch;
    arena_reset(arena);
    struct datum guards = awaited_guards(track, duty, arena);
    if (!guards.count && dependent)
        guards =
            awaited_guards(dependent, table_next(&dependent->duties.overdue, &(size_t){0}), arena);
    for (size_t i = 0; i < guards.count; i++)
        if (instance->setting.was_trying(instance->setting.context, &guards.items[i], since))
            return true;
    return !guards.count && instance->setting.was_trying(instance->setting.context, NULL, since);
}

enum evidence assumption_evidence(const struct track *track, const struct duty *duty,
                                  const struct track *dependent) {
    if (duty->first_stir == TIME_NEVER ||
        duty->last_stir < horizon_end(track_horizon(track), duty->first_stir))
        return EXCUSE_LACKS_STEPS;
    return was_trying(track, duty, dependent) ? EXCUSED : EXCUSE_LACKS_TRYING;
}

static void weigh(const struct track *assumed, const struct track *dependent, struct excuse *best) {
    const struct duty *duty;
    TABLE_EACH(duty, &assumed->duties.overdue) {
        if (best->evidence == EXCUSED || !track_is_active(assumed))
            return;
        enum evidence evidence = assumption_evidence(assumed, duty, dependent);
        if (evidence > best->evidence)
            *best = (struct excuse){evidence, assumed->clause->watch};
    }
}

static struct excuse best_excuse(const struct track *track) {
    struct excuse best = {0};
    VECTOR_EACH(assumption, &track->clause->watch->assuming)
        for (size_t i = 0; i < (*assumption)->clause_count; i++)
            weigh(&track->instance->tracks.items[(*assumption)->first_clause + i], track, &best);
    return best;
}

/* A hung node that goes on is trying just before it meets the assumption, and that is no excuse.
 * So one that was found idle must try in vain for a further horizon. */
static struct excuse after_probation(struct track *track, struct excuse excuse) {
    struct track_position *position = &track->position;
    if (excuse.evidence != EXCUSED || position->excuse.evidence != EXCUSE_LACKS_TRYING) {
        position->trying_since = TIME_NEVER;
        return excuse;
    }
    const struct track *assumed = &track->instance->tracks.items[excuse.assumption->first_clause];
    if (position->trying_since == TIME_NEVER || excuse.assumption != position->excuse.assumption)
        position->trying_since = track_clock(assumed);
    if (track_clock(assumed) <= horizon_end(track_horizon(assumed), position->trying_since))
        excuse.evidence = EXCUSE_LACKS_TRYING;
    return excuse;
}

static bool are_alike(struct excuse a, struct excuse b) {
    return a.evidence == b.evidence && a.assumption == b.assumption;
}

static void apply(struct track *track) {
    struct excuse excuse = track->position.excuse;
    bool has_grace = track->position.excuse_until != TIME_NEVER;
    struct duty *duty;
    TABLE_EACH(duty, &track->duties.overdue) {
        if (are_alike(duty->excuse, excuse) || (has_grace && duty->excuse.evidence == EXCUSED))
            continue;
        duties_will_change(&track->duties, duty);
        duty->excuse = excuse;
        warning_refresh(track, duty);
    }
}

void excuses_review(struct track *track) {
    struct track_position *position = &track->position;
    if (!track->duties.overdue.count) {
        position->excuse = (struct excuse){0};
        position->excuse_until = TIME_NEVER;
        return;
    }
    if (!track->clause->watch->assuming.count || !track_is_active(track))
        return;
    struct excuse excuse = after_probation(track, best_excuse(track));
    bool has_lapsed = track_clock(track) > position->excuse_until;
    if (are_alike(excuse, position->excuse) && !has_lapsed)
        return;
    if (has_lapsed || excuse.evidence >= EXCUSE_LACKS_TRYING)
        position->excuse_until = TIME_NEVER;
    else if (position->excuse.evidence == EXCUSED)
        position->excuse_until = horizon_end(track_horizon(track), track_clock(track));
    position->excuse = excuse;
    apply(track);
}

nanos excuses_deadline(const struct track *track) {
    const struct track_position *position = &track->position;
    nanos now = track->instance->position.here.time;
    if (position->excuse.evidence < EXCUSE_LACKS_TRYING || now == TIME_NONE)
        return track_horizon(track).in_steps ? TIME_NEVER : nanos_add(position->excuse_until, 1);
    struct horizon horizon = position->excuse.assumption->horizon;
    nanos silence = nanos_between(track->instance->position.last_step_time, now);
    nanos span = nanos_max(horizon.in_steps ? SECOND : horizon.length, silence);
    return nanos_add(now, 1 + span / REVIEWS_IN_A_HORIZON);
}

void excuse_explain(struct excuse excuse, struct finding *finding) {
    static const char *const formats[] = {
        [EXCUSE_LACKS_STEPS] =
            "%s is overdue too, but no two reported steps %s apart changed what it reads",
        [EXCUSE_LACKS_TRYING] = "%s is overdue too, but the node that must act went %s with no "
                                "section open and no stutter",
        [EXCUSED] = "%s is overdue, although reported steps %s apart changed what it reads, and "
                    "the node that must act was trying"};
    finding->excused_by = NULL;
    if (excuse.evidence == NO_EXCUSE)
        return;
    struct text horizon = {0};
    horizon_print(&horizon, excuse.assumption->horizon);
    const char *name = arena_strdup(&finding->arena, excuse.assumption->name);
    const char *words =
        arena_printf(&finding->arena, formats[excuse.evidence], name, text_string(&horizon));
    text_free(&horizon);
    finding_set(finding, excuse.evidence == EXCUSED ? "excuse" : "not_excused",
                datum_literal(words));
    if (excuse.evidence == EXCUSED)
        finding->excused_by = name;
}
