#include "engine/inspect.h"

#include "engine/internal.h"

/* Places that come of vector clocks are no times. */
static nanos behind_latest(const struct order *order, nanos time) {
    if (order->timing == TIMING_CLOCKS || time == TIME_NONE || time == TIME_NEVER)
        return TIME_NONE;
    return nanos_max(nanos_between(time, order->latest_time), 0);
}

static const char *node_status(const struct order *order, const struct node *node) {
    static const char *const absences[] = {
        [NODE_LEFT] = "left", [NODE_VANISHED] = "vanished", [NODE_ENDED] = "ended"};
    if (node->presence != NODE_PRESENT)
        return absences[node->presence];
    return order_is_silent(order, node) ? "silent" : "speaking";
}

struct node_figures engine_node(const struct engine *engine, size_t index) {
    const struct order *order = &engine->order;
    const struct node *node = order->nodes_in_turn.items[index];
    return (struct node_figures){.name = &node->name,
                                 .status = node_status(order, node),
                                 .latest =
                                     order->timing == TIMING_CLOCKS ? TIME_NONE : node->latest,
                                 .lag = behind_latest(order, node_reported_until(node)),
                                 .quiet_for = nanos_between(node->heard_at, order->now),
                                 .gaps = node->gap_count};
}

nanos engine_checking_lag(const struct engine *engine) {
    nanos oldest = agenda_next_time(&engine->order.ready);
    const struct instance *instance = engine->first_awake;
    for (size_t i = 0; i < engine->awake_count; i++, instance = instance->next_awake)
        if (instance->search.head->target)
            oldest = nanos_min(oldest, instance->search.head->target->release);
    return nanos_max(behind_latest(&engine->order, oldest), 0);
}
