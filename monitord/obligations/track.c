/* A duty is moved only when something happens to it: one of its atoms changes, or a window closes.
 * That is enough. Of the cases begun in an unchanging stretch, the first is the soonest late and
 * the soonest holding, and the last is the latest; the last is made up for when the stretch ends.
 */
#include "obligations/track.h"

#include "obligations/gather.h"
#include "obligations/turns.h"
#include "obligations/warning.h"

static struct moment moment_for(const struct track *track, const struct scene *scene, reading clock,
                                struct memory memory) {
    return (struct moment){.scope = track_scope(track),
                           .horizon = track_horizon(track),
                           .clock = clock,
                           .scene = scene,
                           .remembers = track->clause->remembers,
                           .memory = memory};
}

static bool has_waiting_case(const struct residual *always) {
    const struct residual *part = always->parts;
    while (part && part->standing > WAITING)
        part = part->next;
    return part != NULL;
}

static bool is_waiting(const struct track *track, const struct duty *duty) {
    if (track->clause->kind == CLAUSE_ALWAYS && duty->residual)
        return has_waiting_case(duty->residual);
    return duty->standing <= WAITING && (duty->has_turn || track->clause->kind != CLAUSE_IN_TURN);
}

static void end_wait(struct track *track, struct duty *duty) {
    struct obligations *instance = track->instance;
    struct figures *figures = &track->clause->watch->figures;
    int64_t length = track_age(track, &duty->since);
    if (instance->journal.is_marked)
        draft_add(&instance->draft, figures, length);
    else
        figures_add(figures, length);
    duty->is_waiting = false;
    duty->first_stir = TIME_NEVER;
    track->position.has_progressed = true;
    track->position.last_progress = instance->position.here;
}

/* Moves the duty through one moment, and draws the consequences. */
static void move(struct track *track, struct duty *duty, struct moment *moment) {
    if (track->position.has_failed || !(duty->residual || duty->is_new))
        return;
    duty->standing = duty->residual
                         ? residual_advance(moment, &duty->residual)
                         : residual_begin(moment, track->clause->formula, &duty->residual);
    duty->is_new = false;
    if (moment->has_failed) {
        warn_of_failure(track);
        return;
    }
    bool waits = is_waiting(track, duty);
    if (waits && !duty->is_waiting) {
        duty->is_waiting = true;
        duty->since = track->instance->position.here;
    }
    if (duty->is_overdue && duty->standing > LATE)
        warning_resolve(track, duty, NULL);
    else if (!duty->is_overdue && duty->standing <= LATE)
        warning_fall_overdue(track, duty, moment->scene->transition.before);
    if (!waits && duty->is_waiting)
        end_wait(track, duty);
}

/* Whether a duty that is made afresh when it is next needed would do as well. */
static bool is_needless(const struct track *track, const struct duty *duty) {
    if (!duty->residual)
        return duty->standing == MET && track->clause->kind != CLAUSE_IN_TURN;
    return track->clause->kind != CLAUSE_ONCE && !duty->residual->parts && duty->value_count &&
           !duty->has_turn;
}

/* Follows the last of a duty's moves, which is at a state moment. It may free the duty. */
static void put_away(struct track *track, struct duty *duty, const struct moment *moment) {
    duty->memory = (struct memory){moment->memory.known & moment->consulted, moment->memory.truth};
    if (track->position.has_failed)
        return;
    if (track->clause->kind == CLAUSE_IN_TURN && duty->standing == MET)
        turns_note_met(track, duty);
    if (is_needless(track, duty))
        duties_remove(&track->duties, duty);
    else
        duties_schedule(&track->duties, duty);
}

static bool sees_event(const struct clause *clause, struct moment *at_step) {
    VECTOR_EACH(event, &clause->events)
        if (event_is_possible(*event, at_step->scene) &&
            (!clause->remembers || moment_read(at_step, *event) != ANSWER_NO))
            return true;
    return false;
}

/* Whether an atom that the duty depends on has another truth after the step. */
static bool sees_change(const struct clause *clause, const struct duty *duty, variable_mask changed,
                        struct moment *after) {
    if (!clause->remembers)
        return changed != 0;
    VECTOR_EACH(atom, &clause->states)
        if ((*atom)->reads & changed)
            after->memory.known &= ~(*atom)->bit;
    VECTOR_EACH(atom, &clause->states) {
        uint64_t bit = (*atom)->bit;
        if ((duty->memory.known & bit) &&
            moment_read(after, *atom) != (duty->memory.truth & bit ? ANSWER_YES : ANSWER_NO))
            return true;
    }
    return false;
}

static void stir(struct track *track, struct duty *duty, const struct track_step *step) {
    const struct clause *clause = track->clause;
    if (!duty->is_waiting || !step->counts || !(step->step.changed & clause->reads) ||
        !(clause->watch->is_assumption || clause->reliance))
        return;
    duties_will_change(&track->duties, duty);
    duty->last_stir = track_clock(track);
    duty->first_stir = nanos_min(duty->first_stir, duty->last_stir);
}

/* The last state moment before the step. */
static void catch_up(struct track *track, struct duty *duty, const struct track_step *step) {
    struct scene before = scene_of_state(step->step.transition.before);
    reading clock = track_horizon(track).in_steps ? step->half_steps_before : track_clock(track);
    struct moment last = moment_for(track, &before, clock, duty->memory);
    move(track, duty, &last);
}

static void step_duty(struct track *track, struct duty *duty, const struct track_step *step) {
    const struct clause *clause = track->clause;
    track_bind(track, duty);
    struct moment at_step = moment_for(track, &step->step, track_clock(track), duty->memory);
    struct moment after = at_step;
    at_step.is_step = true;
    after.scene = &step->after;
    after.ends_counted_step = step->counts;
    bool is_event = sees_event(clause, &at_step);
    if (!sees_change(clause, duty, step->step.changed, &after) && !is_event && !duty->is_new) {
        stir(track, duty, step);
        return;
    }
    duties_will_change(&track->duties, duty);
    if (clause->nests_waits)
        catch_up(track, duty, step);
    if (is_event || clause->nests_waits)
        move(track, duty, &at_step);
    move(track, duty, &after);
    stir(track, duty, step);
    put_away(track, duty, &after);
}

void track_step(struct track *track, const struct track_step *step) {
    if (!step->step.changed || !track_is_active(track))
        return;
    if (!track->clause->variables.count) {
        struct duty *duty = duties_find(&track->duties, 0);
        if (duty && duty->residual)
            step_duty(track, duty, step);
        return;
    }
    if (!footprint_may_concern(&track->clause->footprint, &step->step))
        return;
    if (!gather_duties(track, &step->step, &step->after)) {
        warn_of_failure(track);
        return;
    }
    VECTOR_EACH(duty, &track->instance->set->touched)
        step_duty(track, *duty, step);
    turns_advance(track);
}

void track_close_windows(struct track *track) {
    struct point *here = &track->instance->position.here, now = *here;
    struct scene scene = scene_of_state(track->instance->position.state);
    reading clock = track_clock(track);
    while (agenda_deadline(&track->duties.agenda) < clock && !track->position.has_failed) {
        struct appointment first = track->duties.agenda.items[0];
        if (!track_horizon(track).in_steps)
            *here = (struct point){.step = now.step, .time = first.deadline};
        duties_will_change(&track->duties, first.duty);
        track_bind(track, first.duty);
        struct moment moment = moment_for(track, &scene, first.deadline, first.duty->memory);
        if (track->clause->nests_waits)
            move(track, first.duty, &moment);
        moment.clock++;
        move(track, first.duty, &moment);
        put_away(track, first.duty, &moment);
    }
    *here = now;
}

static void drop_duties(struct track *track) {
    duty_list duties = duties_in(&track->duties.all);
    VECTOR_EACH(duty, &duties) {
        duties_will_change(&track->duties, *duty);
        if ((*duty)->is_overdue)
            warning_resolve(track, *duty, "the instance's obligations began afresh");
        duties_remove(&track->duties, *duty);
    }
    vector_free(&duties);
}

void track_restart(struct track *track, bool is_initial_state) {
    drop_duties(track);
    track->position = (struct track_position){.is_adrift = !is_initial_state,
                                              .adrift_until = TIME_NEVER,
                                              .trying_since = TIME_NEVER,
                                              .excuse_until = TIME_NEVER};
    struct scene scene = scene_of_state(track->instance->position.state);
    if (!gather_duties(track, NULL, &scene)) {
        warn_of_failure(track);
        return;
    }
    VECTOR_EACH(duty, &track->instance->set->touched) {
        struct moment moment = moment_for(track, &scene, track_clock(track), (struct memory){0});
        track_bind(track, *duty);
        move(track, *duty, &moment);
        put_away(track, *duty, &moment);
    }
    turns_advance(track);
}
