/* Who has a guard now, as a datum. */
#include "guards/tenure.h"

/* A drop is for good. Of two nodes that both claim the guard, the first is its owner. */
static int weight(const struct tenure *tenure) {
    if (tenure->doubtful || tenure->start == START_UNOWNED)
        return 0;
    return tenure->end == END_DROPPED ? 3 : tenure->end == END_NOT_YET ? 2 : 1;
}

static const char *status_after(const struct tenure *tenure) {
    static const char *const statuses[] = {[END_NOT_YET] = "owned",
                                           [END_GIVEN] = "free",
                                           [END_DROPPED] = "dropped",
                                           [END_WITH_NODE] = "free",
                                           [END_UNKNOWN] = "unknown"};
    return weight(tenure) ? statuses[tenure->end] : "unknown";
}

void guard_describe(const struct guards *guards, const struct guard *guard, struct datum *object,
                    struct arena *arena) {
    struct tenure telling = {0};
    VECTOR_EACH(each, &guard->tenures) {
        struct tenure tenure = *each;
        tenure_catch_up(guards, &tenure, TIME_NEVER);
        if (!telling.first || weight(&tenure) > weight(&telling) ||
            (weight(&tenure) == weight(&telling) && telling.end != END_NOT_YET))
            telling = tenure;
    }
    datum_put(arena, object, "name", datum_copy(arena, &guard->name));
    datum_put(arena, object, "status",
              datum_literal(telling.first ? status_after(&telling) : "free"));
    if (!telling.first)
        return;
    datum_put(arena, object, "node", datum_copy(arena, &telling.first->node->name));
    if (!telling.first->timed)
        return;
    datum_put(arena, object, "since",
              datum_int(telling.end == END_NOT_YET ? telling.from : telling.until));
    datum_put(arena, object, "last_used", datum_int(telling.last_seen));
}
