/* The obligations of one instance: a track for each clause, driven by steps and by time. */
#include "obligations/excuse.h"
#include "obligations/silence.h"
#include "obligations/track.h"
#include "obligations/warning.h"

#include <assert.h>

static bool is_idle(const struct obligations *obligations) {
    return !obligations->tracks.count;
}

static void set_state(struct run_position *position, struct state *state) {
    if (state)
        state_retain(state);
    if (position->state)
        state_release(position->state);
    position->state = state;
}

static void copy_position(struct run_position *to, const struct run_position *from) {
    set_state(to, from->state);
    *to = *from;
}

struct obligations *obligations_blank(struct obligation_set *set,
                                      const struct obligations_setting *setting) {
    if (set->idle)
        return set->idle;
    struct obligations *obligations =
        must_zalloc(sizeof *obligations + set->clauses.count * sizeof(struct track));
    obligations->set = set;
    obligations->tracks.items = (struct track *)(obligations + 1);
    obligations->tracks.count = set->clauses.count;
    if (is_idle(obligations))
        return set->idle = obligations;
    obligations->setting = *setting;
    obligations->journal.ledger = setting->ledger;
    obligations->position.half_steps = 1;
    obligations->link = &set->instances;
    obligations->next = set->instances;
    if (obligations->next)
        obligations->next->link = &obligations->next;
    set->instances = obligations;
    for (size_t i = 0; i < set->clauses.count; i++) {
        obligations->tracks.items[i].instance = obligations;
        obligations->tracks.items[i].clause = &set->clauses.items[i];
    }
    return obligations;
}

struct obligations *obligations_new(struct obligation_set *set,
                                    const struct obligations_setting *setting, struct state *state,
                                    nanos time) {
    struct obligations *obligations = obligations_blank(set, setting);
    obligations_restart(obligations, state, time);
    return obligations;
}

void obligations_free(struct obligations *obligations) {
    if (!obligations || is_idle(obligations))
        return;
    obligations_unmark(obligations);
    VECTOR_EACH(track, &obligations->tracks)
        duties_free(&track->duties);
    journal_free(&obligations->journal);
    vector_free(&obligations->draft);
    set_state(&obligations->position, NULL);
    *obligations->link = obligations->next;
    if (obligations->next)
        obligations->next->link = obligations->link;
    free(obligations);
}

static void close_windows(struct obligations *obligations) {
    VECTOR_EACH(track, &obligations->tracks)
        if (track_has_window_to_close(track))
            track_close_windows(track);
    if (obligations->set->has_excuses)
        VECTOR_EACH(track, &obligations->tracks)
            if (excuses_need_review(track))
                excuses_review(track);
}

static void go_to_time(struct obligations *obligations, nanos time) {
    struct point *here = &obligations->position.here;
    *here = (struct point){.step = here->step, .time = nanos_max(here->time, time)};
    close_windows(obligations);
}

void obligations_pass_time(struct obligations *obligations, nanos time) {
    if (is_idle(obligations))
        return;
    go_to_time(obligations, time);
    journal_flush(&obligations->journal);
}

struct comparison {
    const struct scene *step;
    size_t count;
    variable_mask changed;
};

static void compare_variables(void *context) {
    struct comparison *comparison = context;
    for (size_t i = 0; i < comparison->count; i++)
        if (!value_equal(comparison->step->current[i], comparison->step->next[i]))
            comparison->changed |= variable_bit(i);
}

/* Values that cannot be compared count as changed only if they are not the same object. */
static variable_mask changed_variables(const struct spec *spec, const struct scene *step) {
    struct comparison comparison = {step, spec->variables.count, 0};
    variable_mask moved = 0;
    bool is_plain = true;
    for (size_t i = 0; i < comparison.count; i++) {
        if (step->current[i] != step->next[i]) {
            moved |= variable_bit(i);
            is_plain &= !value_is_object(step->current[i]);
        }
    }
    if (is_plain)
        return moved;
    struct nursery_mark mark = nursery_mark();
    bool is_compared = value_try(compare_variables, NULL, &comparison);
    nursery_rewind(mark);
    return is_compared ? comparison.changed : moved;
}

static void step_tracks(struct obligations *obligations, const struct settled_step *step) {
    struct run_position *position = &obligations->position;
    struct track_step taken;
    taken.after = scene_of_state(step->after);
    taken.step = (struct scene){.transition = {step->before, step->after, step->step},
                                .current = state_values(step->before),
                                .next = taken.after.current,
                                .route = step->route,
                                .arguments = step->fields ? &step->fields->args : NULL};
    taken.half_steps_before = position->half_steps;
    taken.counts = step->counts;
    taken.step.changed = changed_variables(obligations->set->scope.spec, &taken.step);
    position->half_steps += step->counts;
    position->here = (struct point){position->here.step + step->counts, position->here.time,
                                    step->file, step->line, step->route};
    position->last_step_time = position->here.time;
    VECTOR_EACH(track, &obligations->tracks)
        track_step(track, &taken);
    set_state(position, step->after);
    position->half_steps += step->counts;
}

void obligations_step(struct obligations *obligations, const struct settled_step *step) {
    if (is_idle(obligations))
        return;
    struct obligation_set *set = obligations->set;
    go_to_time(obligations, step->time);
    if (set->has_reliance) {
        obligations->position.environment_reports |= is_environment_report(set->scope.model, step);
        VECTOR_EACH(track, &obligations->tracks)
            silence_review(track, step);
    }
    step_tracks(obligations, step);
    close_windows(obligations);
    journal_flush(&obligations->journal);
}

nanos obligations_deadline(const struct obligations *obligations) {
    nanos first = TIME_NEVER;
    VECTOR_EACH(track, &obligations->tracks) {
        if (!track_is_active(track))
            continue;
        if (!track_horizon(track).in_steps)
            first = nanos_min(first, nanos_add(agenda_deadline(&track->duties.agenda), 1));
        first = nanos_min(first, excuses_deadline(track));
    }
    return first;
}

void obligations_suspend(struct obligations *obligations, nanos time) {
    if (is_idle(obligations) || obligations->position.is_suspended)
        return;
    go_to_time(obligations, time);
    obligations->position.is_suspended = true;
    VECTOR_EACH(track, &obligations->tracks)
        warnings_refresh(track);
    journal_flush(&obligations->journal);
}

static bool is_initial(struct obligation_set *set, struct state *state) {
    bool holds = true;
    if (set->is_initial) {
        struct nursery_mark mark = nursery_mark();
        struct value_limits limits = model_begin_evaluation(set->scope.model);
        holds =
            eval_test(set->is_initial, NULL, state_values(state), NULL, &holds) == EVAL_OK && holds;
        value_set_limits(limits);
        nursery_rewind(mark);
    }
    return holds;
}

void obligations_restart(struct obligations *obligations, struct state *state, nanos time) {
    if (is_idle(obligations))
        return;
    struct point *here = &obligations->position.here;
    *here = (struct point){.step = here->step, .time = time};
    obligations->position.is_suspended = false;
    set_state(&obligations->position, state);
    bool is_initial_state = is_initial(obligations->set, state);
    VECTOR_EACH(track, &obligations->tracks)
        track_restart(track, is_initial_state);
    journal_flush(&obligations->journal);
}

static void replace_mark(struct obligations *obligations, bool is_marked) {
    if (is_idle(obligations))
        return;
    draft_commit(&obligations->draft);
    journal_mark(&obligations->journal, is_marked);
    copy_position(&obligations->marked,
                  is_marked ? &obligations->position : &(struct run_position){0});
    VECTOR_EACH(track, &obligations->tracks) {
        duties_mark(&track->duties, is_marked);
        track->marked = track->position;
    }
}

void obligations_mark(struct obligations *obligations) {
    replace_mark(obligations, true);
}

void obligations_unmark(struct obligations *obligations) {
    replace_mark(obligations, false);
}

void obligations_rewind(struct obligations *obligations) {
    if (is_idle(obligations))
        return;
    assert(obligations->journal.is_marked);
    obligations->draft.count = 0;
    journal_rewind(&obligations->journal);
    copy_position(&obligations->position, &obligations->marked);
    VECTOR_EACH(track, &obligations->tracks) {
        track->position = track->marked;
        duty_list restored = duties_rewind(&track->duties);
        VECTOR_EACH(duty, &restored)
            warning_refresh(track, *duty);
        vector_free(&restored);
    }
}

void obligations_replayed(struct obligations *obligations) {
    if (!is_idle(obligations))
        journal_replayed(&obligations->journal);
}

void obligations_disown(struct obligations *obligations, nanos since) {
    VECTOR_EACH(track, &obligations->tracks) {
        struct duty *duty;
        TABLE_EACH(duty, &track->duties.overdue) {
            struct finding *finding = duty->finding;
            if (finding && (finding->time == TIME_NONE || finding->time >= since))
                journal_retract(&obligations->journal, finding, track->clause->watch);
        }
    }
}
