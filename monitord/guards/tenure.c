#include "guards/tenure.h"

void tenure_catch_up(const struct guards *guards, struct tenure *tenure, nanos time) {
    const struct node *node = tenure->first->node;
    if (tenure->end != END_NOT_YET || !node->interruptions.count)
        return;
    const struct interruption *cut =
        node_interruption(node, guards->instance_key, tenure->last_seen, time);
    if (cut) {
        tenure->end = cut->is_end ? END_WITH_NODE : END_UNKNOWN;
        tenure->until = nanos_max(cut->from, tenure->last_seen);
    }
}

void tenure_remove(struct guard *guard, size_t index) {
    struct tenure *tenure = &guard->tenures.items[index];
    section_release(tenure->first);
    section_release(tenure->last);
    finding_release(tenure->undecided);
    vector_remove(&guard->tenures, index);
}

nanos guard_skew(const struct guards *guards, const struct section *a, const struct section *b) {
    /* Positions made from vector clocks say nothing of when another node took or gave. */
    if (guards->order->timing == TIMING_CLOCKS && a->node != b->node)
        return INT64_MAX / 4;
    return skew_between(a, b, order_skew(guards->order));
}

struct finding *guard_violation(const struct section *culprit, const struct datum *name) {
    struct finding *violation = section_finding(culprit, FINDING_GUARD, NULL);
    if (name)
        finding_set(violation, "guard", datum_copy(&violation->arena, name));
    return violation;
}

void guard_raise(struct guards *guards, struct finding *violation, nanos position) {
    guards->order->violations.raise(guards->order->violations.context, violation, position);
}
