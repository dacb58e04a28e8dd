#include "serve/pulse.h"

#include <string.h>

/* A verdict stands since the first finding that still supports it, or since the last that stood
 * against it was closed. */
static const char since_sql[] =
    "SELECT max(started_at,"
    " coalesce((SELECT stored_at FROM finding_rows INDEXED BY findings_by_severity"
    "  WHERE ?2 = 'violation' AND severity = ?2 AND status = 'open' AND run = ?1 LIMIT 1),"
    " max(coalesce((SELECT stored_at FROM finding_rows INDEXED BY findings_by_kind"
    "   WHERE kind = 'inconclusive' AND status = 'open' AND run = ?1 LIMIT 1),"
    "  (SELECT max(changed_at) FROM finding_rows INDEXED BY findings_by_kind"
    "   WHERE kind = 'inconclusive' AND run = ?1), 0),"
    "  coalesce((SELECT max(changed_at) FROM finding_rows INDEXED BY findings_by_severity"
    "   WHERE severity = 'violation' AND run = ?1), 0))))"
    " FROM run_rows WHERE id = ?1";

/* The writer leaves the connection alone until its first commit. */
void pulse_begin(struct pulse *pulse, const struct keeper *keeper) {
    pulse->started_at = pulse->verdict_since = keeper_now(keeper);
    pulse->verdict = publisher_verdict(&keeper->monitor->publisher);
    int64_t since;
    struct error unused;
    if (keeper->path && sql_integer(keeper->database.db, &since, &unused, since_sql, "it",
                                    keeper->run.id, pulse->verdict))
        pulse->verdict_since = since;
}

void pulse_take(struct pulse *pulse, const struct keeper *keeper) {
    nanos now = keeper_now(keeper);
    const char *verdict = publisher_verdict(&keeper->monitor->publisher);
    if (strcmp(verdict, pulse->verdict) != 0) {
        pulse->verdict = verdict;
        pulse->verdict_since = now;
    }
    size_t count = pulse->sample_count;
    if (count && now - pulse->samples[(count - 1) % PULSE_SAMPLES].time < SECOND)
        return;
    struct engine_figures figures = monitor_figures(keeper->monitor);
    pulse->samples[pulse->sample_count++ % PULSE_SAMPLES] =
        (struct sample){now, figures.sections, figures.inferred};
}

struct datum pulse_samples(const struct pulse *pulse, struct arena *arena) {
    struct datum samples = datum_empty(DATUM_ARRAY);
    size_t count = pulse->sample_count;
    for (size_t i = count > PULSE_SAMPLES ? count - PULSE_SAMPLES : 0; i < count; i++) {
        const struct sample *sample = &pulse->samples[i % PULSE_SAMPLES];
        struct datum object = datum_empty(DATUM_OBJECT);
        datum_put(arena, &object, "time", datum_int(sample->time));
        datum_put(arena, &object, "sections", datum_int((int64_t)sample->sections));
        datum_put(arena, &object, "inferred", datum_int((int64_t)sample->inferred));
        datum_push(arena, &samples, object);
    }
    return samples;
}
