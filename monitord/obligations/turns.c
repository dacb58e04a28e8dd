#include "obligations/turns.h"

#include "obligations/gather.h"
#include "obligations/warning.h"
#include "value/set.h"

/* A set with a longer gap than this is taken to have ended. */
enum { LONGEST_GAP = 1 << 16 };
#define NO_TURN (INT64_MAX / 2)

void turns_note_met(struct track *track, const struct duty *duty) {
    struct track_position *position = &track->position;
    position->is_adrift &= track_clock(track) <= position->adrift_until;
    if (!position->is_adrift)
        return;
    if (position->adrift_until == TIME_NEVER)
        position->adrift_until = horizon_end(track_horizon(track), track_clock(track));
    position->passed_over = nanos_max(position->passed_over, value_as_int(duty->values[0]));
}

static void pass_over(struct track *track) {
    track->position.turn = track->position.passed_over;
    duty_list duties = duties_in(&track->duties.all);
    VECTOR_EACH(duty, &duties) {
        if (value_as_int((*duty)->values[0]) >= track->position.turn)
            continue;
        duties_will_change(&track->duties, *duty);
        if ((*duty)->is_overdue)
            warning_resolve(track, *duty,
                            "a greater value was met, after the run was joined midway");
        duties_remove(&track->duties, *duty);
    }
    vector_free(&duties);
}

static void skip_non_members(void *context) {
    struct track *track = context;
    int64_t *turn = &track->position.turn;
    value domain = track->clause->variables.items[0].domain;
    for (int gap = 0; *turn < NO_TURN && !set_contains(domain, value_int(*turn)); gap++)
        *turn = gap < LONGEST_GAP ? *turn + 1 : NO_TURN;
}

/* Whether the set has a member from `turn` on, which it then is. */
static bool find_member(struct track *track) {
    if (set_shape(track->clause->variables.items[0].domain) != SET_NATURALS) {
        struct scope *scope = track_scope(track);
        struct nursery_mark mark = nursery_mark();
        struct value_limits limits = model_begin_evaluation(scope->model);
        bool is_done = value_try(skip_non_members, NULL, track);
        value_set_limits(limits);
        nursery_rewind(mark);
        if (!is_done) {
            scope->error = value_failure()->error;
            warn_of_failure(track);
            return false;
        }
    }
    return track->position.turn < NO_TURN;
}

static void give_turn(struct track *track, struct duty *duty) {
    duties_will_change(&track->duties, duty);
    duty->has_turn = duty->is_waiting = true;
    duty->since = track->instance->position.here;
    duty->residual->deadline = horizon_end(track_horizon(track), track_clock(track));
    duties_schedule(&track->duties, duty);
}

void turns_advance(struct track *track) {
    if (track->clause->kind != CLAUSE_IN_TURN || track->position.has_failed)
        return;
    if (track->position.passed_over > track->position.turn)
        pass_over(track);
    for (; find_member(track); track->position.turn++) {
        value turn = value_int(track->position.turn);
        uint64_t hash = value_hash(turn);
        struct duty *duty = duties_find(&track->duties, hash);
        if (!duty)
            duty = track_add_duty(track, &turn, hash, hash);
        if (duty->standing != MET) {
            if (!duty->has_turn)
                give_turn(track, duty);
            return;
        }
        duties_remove(&track->duties, duty);
    }
}
