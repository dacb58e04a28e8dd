#include "obligations/warning.h"

#include "base/hash.h"
#include "obligations/awaited.h"
#include "obligations/excuse.h"
#include "obligations/silence.h"
#include "value/print.h"

enum { BINDING_ITEMS = 200, BINDING_BYTES = 80 };

static void set_text(struct finding *finding, const char *key, const char *text) {
    finding_set(finding, key, datum_string(&finding->arena, text));
}

static void unset(struct finding *finding, const char *key) {
    struct datum *detail = &finding->detail;
    const struct datum *found = datum_get(detail, key);
    if (!found)
        return;
    size_t after = (size_t)(found - detail->items) + 1;
    memmove(detail->items + after - 2, detail->items + after,
            (datum_item_count(detail) - after) * sizeof *found);
    detail->count--;
}

static void set_point(const struct track *track, struct finding *finding, const char *key,
                      const struct point *point) {
    struct arena *arena = &finding->arena;
    struct model *model = track_scope(track)->model;
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "step", datum_int(point->step));
    if (point->time != TIME_NONE)
        datum_put(arena, &object, "time", datum_int(point->time));
    const uint32_t *actions;
    size_t depth = model_route_actions(model, point->route, &actions);
    if (depth)
        datum_put(arena, &object, "action",
                  datum_string(arena, model_action(model, actions[depth - 1])->name));
    if (point->file) {
        datum_put(arena, &object, "file", datum_string(arena, point->file));
        datum_put(arena, &object, "line", datum_int((int64_t)point->line));
    }
    finding_set(finding, key, object);
}

static void add_binding(struct arena *arena, struct datum *bindings, struct text *words,
                        const struct ir_binder *binder, value bound) {
    if (words) {
        text_printf(words, "%s%s = ", bindings->count ? ", " : " for ", binder->name);
        value_print(words, bound, BINDING_BYTES);
    }
    datum_put(arena, bindings, arena_strdup(arena, binder->name),
              value_to_datum(arena, bound, BINDING_ITEMS));
}

struct datum duty_bindings(const struct clause *clause, const struct duty *duty, struct text *words,
                           struct arena *arena) {
    struct datum bindings = datum_empty(DATUM_OBJECT);
    VECTOR_EACH(fixed, &clause->fixed)
        add_binding(arena, &bindings, words, fixed->binder, fixed->value);
    for (size_t i = 0; i < duty->value_count; i++)
        add_binding(arena, &bindings, words, clause->variables.items[i].binder, duty->values[i]);
    return bindings;
}

static void set_enabled(struct scope *scope, struct atom *event, struct state *state,
                        struct finding *finding, struct text *words) {
    const value *arguments = scope_arguments(scope, event->signature);
    enum answer answer = query_enabled(event->query, arguments, state, &scope->error);
    if (answer == ANSWER_UNKNOWN)
        return;
    finding_set(finding, "enabled", datum_bool(answer == ANSWER_YES));
    if (answer == ANSWER_YES) {
        text_add(words, "; it is enabled");
        return;
    }
    struct refusal refusal =
        query_explain_disabled(event->query, arguments, state, &finding->arena);
    finding_set(finding, "reason", refusal.reason);
    text_printf(words, "; it is not enabled: %s", refusal.summary);
}

static void set_awaited(struct track *track, const struct duty *duty, struct state *state,
                        struct text *words) {
    const struct formula *awaited = duty_awaited(track, duty);
    bool is_to_last = awaited->kind == FORMULA_ALWAYS && duty->residual;
    struct text text = {0};
    awaited_print(&text, awaited);
    set_text(duty->finding, "awaited", text_string(&text));
    text_printf(words, ": %s ", text_string(&text));
    text_free(&text);
    if (!duty->residual) {
        text_add(words, "is false, whatever comes");
        return;
    }
    text_add(words, is_to_last ? "did not begin to hold within " : "has not come within ");
    horizon_print(words, track_horizon(track));
    struct atom *event = formula_awaited_event(awaited);
    if (event)
        set_enabled(track_scope(track), event, state, duty->finding, words);
}

static struct finding *raise_for(struct track *track, enum finding_kind kind, uint64_t hash,
                                 struct watch *counted_by) {
    struct obligations *instance = track->instance;
    uint64_t identity =
        hash_pair(hash_pair((uint64_t)(track - instance->tracks.items), kind), hash);
    struct finding *finding = journal_raise(&instance->journal, kind, track->clause->watch->name,
                                            instance->setting.instance, identity, counted_by);
    finding->time = finding->last_time = instance->position.here.time;
    set_text(finding, "formula", track->clause->watch->text);
    return finding;
}

static void locate(struct finding *finding, const struct point *point) {
    finding->file = point->file ? arena_strdup(&finding->arena, point->file) : NULL;
    finding->line = point->line;
}

void warning_raise(struct track *track, struct duty *duty, struct state *state) {
    struct watch *watch = track->clause->watch;
    bool is_assumption = watch->is_assumption || track->clause->reliance == RELIES_WHOLLY;
    struct finding *finding = raise_for(
        track, is_assumption ? FINDING_ASSUMPTION : FINDING_OBLIGATION, duty->hash, watch);
    duty->finding = finding;
    locate(finding, &duty->since);
    struct text words = {0};
    text_printf(&words, "%s is overdue", watch->name);
    finding_set(finding, "bindings", duty_bindings(track->clause, duty, &words, &finding->arena));
    finding_set(finding, "horizon", horizon_describe(watch->horizon, &finding->arena));
    set_awaited(track, duty, state, &words);
    finding_say(finding, "%s", text_string(&words));
    text_free(&words);
    set_point(track, finding, "raised", &duty->since);
    set_point(track, finding, "overdue", &track->instance->position.here);
    if (track->position.has_progressed)
        set_point(track, finding, "last_progress", &track->position.last_progress);
    duty->excuse = track->position.excuse;
    warning_refresh(track, duty);
}

void warning_fall_overdue(struct track *track, struct duty *duty, struct state *state) {
    duties_set_overdue(&track->duties, duty, true);
    if (!track->clause->reliance || silence_is_telling(track, duty, state))
        warning_raise(track, duty, state);
}

void warning_resolve(struct track *track, struct duty *duty, const char *ended) {
    duties_set_overdue(&track->duties, duty, false);
    struct finding *finding = duty->finding;
    if (!finding)
        return;
    duty->finding = NULL;
    if (finding->status == STATUS_OPEN) {
        const struct point *here = &track->instance->position.here;
        struct datum waited = datum_empty(DATUM_OBJECT);
        datum_put(&finding->arena, &waited, "steps", datum_int(here->step - duty->since.step));
        if (here->time != TIME_NONE)
            datum_put(&finding->arena, &waited, "time",
                      datum_int(nanos_between(duty->since.time, here->time)));
        finding->status = STATUS_RESOLVED;
        finding->last_time = here->time;
        set_point(track, finding, "resolved", here);
        finding_set(finding, "waited", waited);
        if (ended)
            set_text(finding, "ended", ended);
        journal_note_change(&track->instance->journal, finding);
    }
    finding_release(finding);
}

void warning_refresh(struct track *track, struct duty *duty) {
    static const char *const passing[] = {"resolved",  "waited", "ended",
                                          "suspended", "excuse", "not_excused"};
    struct finding *finding = duty->finding;
    if (!finding || finding->status == STATUS_RETRACTED)
        return;
    finding->status = STATUS_OPEN;
    finding->last_time = finding->time;
    for (size_t i = 0; i < COUNT_OF(passing); i++)
        unset(finding, passing[i]);
    excuse_explain(duty->excuse, finding);
    if (!track_is_active(track))
        finding_set(finding, "suspended",
                    datum_literal(track->position.has_failed
                                      ? "the formula could not be evaluated"
                                      : "events were lost, so what it awaits may have come"));
    journal_note_change(&track->instance->journal, finding);
}

void warnings_refresh(struct track *track) {
    struct duty *duty;
    TABLE_EACH(duty, &track->duties.overdue) {
        duties_will_change(&track->duties, duty);
        warning_refresh(track, duty);
    }
}

void warn_of_failure(struct track *track) {
    track->position.has_failed = true;
    struct finding *finding = raise_for(track, FINDING_INCONCLUSIVE, 0, NULL);
    locate(finding, &track->instance->position.here);
    finding_say(finding, "%s cannot be evaluated, and is no longer watched in this instance: %s",
                finding->name, track_scope(track)->error.message);
    finding_release(finding);
    warnings_refresh(track);
}
