/* The search. As in TLC, a state outside the constraints is checked but neither counted as distinct
 * nor expanded, and action properties are checked on every step, even one to a known state. */
#include "explore/explorer.h"

/* A successor of the current state, or an initial state. */
struct arrival {
    struct explorer *explorer;
    const value *state;
    const value *representative;
    uint64_t fingerprint, boxes;
    value view;
};

static void fingerprint_state(void *context) {
    struct arrival *arrival = context;
    struct explorer *explorer = arrival->explorer;
    arrival->representative = arrival->state;
    if (!explorer->symmetry.group.count) {
        arrival->fingerprint = state_hash(arrival->state, explorer->width);
        return;
    }
    value permutation = symmetry_choose(&explorer->symmetry, arrival->state, explorer->width,
                                        &arrival->fingerprint);
    if (!explorer->view)
        return;
    value *image = nursery_values(explorer->width);
    for (size_t i = 0; i < explorer->width; i++)
        image[i] = value_permute(arrival->state[i], permutation);
    arrival->representative = image;
}

static void fingerprint_view(void *context) {
    struct arrival *arrival = context;
    arrival->fingerprint = state_hash(&arrival->view, 1);
}

static bool take_fingerprint(struct explorer *explorer, struct arrival *arrival) {
    if (!attempt(explorer, fingerprint_state, arrival))
        return false;
    return !explorer->view ||
           (evaluated(explorer, eval_run(explorer->view, NULL, arrival->representative, NULL,
                                         &arrival->view)) &&
            attempt(explorer, fingerprint_view, arrival));
}

static size_t bytes_held(const struct explorer *explorer) {
    return value_bytes_held() + explorer->seen.bytes + explorer->seen_with_boxes.bytes +
           explorer->queue.bytes + explorer->origins.count * sizeof(struct origin);
}

static void enqueue(void *context) {
    const struct arrival *arrival = context;
    struct explorer *explorer = arrival->explorer;
    if (bytes_held(explorer) > explorer->options->memory)
        value_fail(FAILURE_MEMORY, "the states do not fit in the memory allowed");
    if (explorer->origins.count == NO_PARENT)
        value_fail(FAILURE_MEMORY, "there are more states than can be numbered");
    struct origin origin = {explorer->number,
                            (uint32_t)state_hash(arrival->state, explorer->width)};
    state_queue_push(&explorer->queue, arrival->state, arrival->boxes);
    vector_push(&explorer->origins, origin);
    explorer->result->counts.queued++;
}

/* Records a state that is within the constraints, and says whether it has yet to be expanded. */
static bool admit(struct explorer *explorer, struct arrival *arrival, bool *is_new) {
    struct explore_counts *counts = &explorer->result->counts;
    if (!take_fingerprint(explorer, arrival))
        return false;
    *is_new = fingerprints_add(&explorer->seen, arrival->fingerprint);
    if (*is_new) {
        counts->distinct++;
        counts->depth = explorer->level + 1;
    }
    if (!explorer->nested.count)
        return true;
    if (!nested_open_boxes(explorer, arrival->state, &arrival->boxes))
        return false;
    arrival->boxes |= *is_new ? 0 : REPEAT_BIT;
    *is_new = fingerprints_add(&explorer->seen_with_boxes,
                               hash_pair(arrival->fingerprint, arrival->boxes & ~REPEAT_BIT));
    return true;
}

static bool require_complete(struct explorer *explorer, const value *state) {
    for (size_t i = 0; i < explorer->width; i++) {
        if (state[i])
            continue;
        const struct spec *spec = explorer->spec;
        const struct ir *action = eval_visited_action(explorer->evaluator);
        const struct ir *whole = explorer->level ? spec->next : spec->init;
        explorer->result->outcome = EXPLORE_FAILED;
        return span_fail(
            &explorer->result->message, action ? action->definition->span : whole->span,
            "this %s gives %s%s no value", explorer->level ? "action" : "initial predicate",
            spec->variables.items[i].name, explorer->level ? "'" : "");
    }
    return true;
}

static bool judge(struct explorer *explorer, const value *state) {
    struct arrival arrival = {.explorer = explorer, .state = state};
    bool is_within, is_new = true;
    if (!require_complete(explorer, state) || !test_constraints(explorer, state, &is_within))
        return false;
    if (is_within && !admit(explorer, &arrival, &is_new))
        return false;
    if (is_new && !require_of_state(explorer, state))
        return false;
    if (explorer->level && !require_of_step(explorer, state))
        return false;
    return !is_within || !is_new || attempt(explorer, enqueue, &arrival);
}

static bool visit(void *context, const value *state) {
    struct explorer *explorer = context;
    const struct ir *action = eval_visited_action(explorer->evaluator);
    struct nursery_mark mark = nursery_mark();
    explorer->has_successor = true;
    explorer->result->counts.generated += !explorer->is_repeat;
    bool go_on = judge(explorer, state);
    nursery_rewind(mark);
    if (!go_on) {
        state_assign(explorer->offender, state, explorer->width);
        explorer->offending_action = action;
        explorer->has_offender = true;
    }
    return go_on;
}

static bool visit_all(struct explorer *explorer, struct program *program) {
    struct nursery_mark mark = nursery_mark();
    explorer->has_successor = false;
    enum eval_result result =
        eval_enumerate(program, NULL, explorer->current, explorer->blank, visit, explorer);
    bool go_on = !explorer->has_offender && evaluated(explorer, result);
    nursery_rewind(mark);
    return go_on;
}

static bool expand(struct explorer *explorer) {
    if (!visit_all(explorer, explorer->next))
        return false;
    if (!explorer->has_successor && explorer->spec->check_deadlock) {
        explorer->result->outcome = EXPLORE_DEADLOCK;
        return error_fail(&explorer->result->message,
                          "deadlock: no action is enabled in the last state "
                          "(CHECK_DEADLOCK FALSE allows that)");
    }
    /* Last, since trace specs ask TLCGet("queue") whether the state had a successor. */
    return nested_require(explorer, NULL);
}

static bool may_continue(struct explorer *explorer) {
    const struct host *host = explorer->host;
    const struct explore_options *options = explorer->options;
    explorer->elapsed = options->progress(options->context, &explorer->result->counts);
    if (host->interrupted && host->interrupted(host->context)) {
        explorer->result->outcome = EXPLORE_CUT_SHORT;
        return error_fail(&explorer->result->message, "the search was interrupted");
    }
    return true;
}

/* The last state stays current when the queue is empty. */
bool search_states(struct explorer *explorer) {
    struct explore_counts *counts = &explorer->result->counts;
    if (!visit_all(explorer, explorer->init))
        return false;
    explorer->initial_count = counts->distinct;
    for (size_t level_end = 0; counts->queued && !explorer->exit_requested;) {
        if (!may_continue(explorer))
            return false;
        state_clear(explorer->current, explorer->width);
        state_queue_pop(&explorer->queue, explorer->current, &explorer->boxes);
        explorer->is_repeat = explorer->boxes & REPEAT_BIT;
        explorer->boxes &= ~REPEAT_BIT;
        explorer->number = (uint32_t)(explorer->origins.count - counts->queued--);
        if (explorer->number == level_end) {
            explorer->level++;
            level_end = explorer->origins.count;
        }
        if (!expand(explorer))
            return false;
    }
    return true;
}
