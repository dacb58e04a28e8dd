/* A finding as a datum. */
#include "report/report.h"

static struct datum time_or_null(nanos time) {
    return time == TIME_NONE ? datum_empty(DATUM_NULL) : datum_int(time);
}

struct datum report_finding(const struct finding *finding, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "id", datum_int((int64_t)finding->id));
    datum_put(arena, &object, "kind", datum_literal(finding_kind_name(finding->kind)));
    datum_put(arena, &object, "severity",
              datum_literal(finding_is_violation(finding) ? "violation" : "warning"));
    datum_put(arena, &object, "name", datum_literal(finding->name));
    datum_put(arena, &object, "message", datum_literal(finding->message));
    datum_put(arena, &object, "instance", finding->instance);
    datum_put(arena, &object, "node", finding->node);
    datum_put(arena, &object, "time", time_or_null(finding->time));
    datum_put(arena, &object, "status", datum_literal(finding_status_name(finding->status)));
    datum_put(arena, &object, "count", datum_int((int64_t)finding->count));
    if (finding->count > 1 && finding->last_time != TIME_NONE)
        datum_put(arena, &object, "last_time", datum_int(finding->last_time));
    if (finding->file) {
        datum_put(arena, &object, "file", datum_literal(finding->file));
        datum_put(arena, &object, "line", datum_int((int64_t)finding->line));
    }
    if (finding->follows)
        datum_put(arena, &object, "follows", datum_int((int64_t)finding->follows));
    if (finding->excused_by)
        datum_put(arena, &object, "excused_by", datum_literal(finding->excused_by));
    for (size_t i = 0; i < finding->detail.count; i++) {
        const struct datum *key = &finding->detail.items[2 * i];
        if (!datum_get(&object, key->string))
            datum_push_pair(arena, &object, key[0], key[1]);
    }
    return object;
}
