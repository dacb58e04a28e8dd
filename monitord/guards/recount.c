/* Tenures as the events that would make them again. */
#include "guards/tenure.h"

struct telling {
    nanos since;
    bool timed; /* whether the turn is that of the events from `since` on */
    event_taker *take;
    void *context;
};

static void tell(const struct telling *telling, struct guard *guard, const struct tenure *tenure,
                 enum event_type type, nanos time) {
    if (telling->timed != (tenure->first->timed && time >= telling->since))
        return;
    struct event event = event_blank();
    event.type = type;
    event.node = tenure->first->node->name;
    event.instance = tenure->first->instance;
    event.time = telling->timed ? time : TIME_NONE;
    event.step.guards = (struct datum){.kind = DATUM_ARRAY, .count = 1, .items = &guard->name};
    telling->take(telling->context, &event);
}

static void tell_tenure(const struct telling *telling, struct guard *guard,
                        const struct tenure *tenure) {
    bool has_ended = tenure->end != END_NOT_YET, is_dropped = tenure->end == END_DROPPED;
    if (tenure->doubtful || tenure->start == START_UNOWNED ||
        (has_ended && !is_dropped && tenure->until < telling->since))
        return;
    tell(telling, guard, tenure, EVENT_TAKE, tenure->from);
    if (has_ended)
        tell(telling, guard, tenure, is_dropped ? EVENT_DROP : EVENT_GIVE, tenure->until);
}

void guards_recount(struct guards *guards, nanos since, event_taker *take, void *context) {
    for (int timed = 0; timed < 2; timed++) {
        struct guard *guard;
        TABLE_EACH(guard, &guards->by_name) {
            VECTOR_EACH(tenure, &guard->tenures) {
                tenure_catch_up(guards, tenure, TIME_NEVER);
                tell_tenure(&(struct telling){since, timed, take, context}, guard, tenure);
            }
        }
    }
}
