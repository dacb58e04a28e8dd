/* What an engine holds of one instance, told as events or as states: for `export`. */
#pragma once

#include "engine/engine.h"

struct recount {
    const struct datum *instance;
    size_t choice; /* which of the states that the instance may be in */
    event_taker *take;
    /* That run of the node has sent the numbers up to `seq`, and the times up to `latest`. */
    void (*take_number)(void *context, const struct datum *node, uint64_t run, int64_t seq,
                        nanos latest);
    void *context;
};

/* For an engine that has been restored, and will do no more work. Gives a sync, the guards' owners
 * and the events not yet placed, so that a new engine can go on with the events that came next. The
 * sync begins the obligations afresh. Returns how many choices there are. */
size_t engine_recount(struct engine *engine, const struct recount *recount);

/* `state` has every variable. `step` says how it came: action, args, node, thread, time, and
 * `inferred` or `as_reported`. Both last for the call. */
typedef void state_taker(void *context, const struct datum *state, const struct datum *step);

/* With `whole_order`, after the work: the states along the best order of the finding's instance,
 * from its last init or sync. A violation ends it: before a step that the model refuses, or after
 * one that breaks an invariant or a property. Events must have had a `line` each. */
void engine_each_state(struct engine *engine, const struct finding *finding, state_taker *take,
                       void *context);
