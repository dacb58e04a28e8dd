/* The longest waits of one obligation, as a datum. */
#include "obligations/warning.h"

struct wait {
    const struct track *track;
    const struct duty *duty;
    int64_t age;
};

/* Longest first. */
struct ranking {
    struct wait *waits; /* with room for one more than `most` */
    size_t count, most;
};

static void rank(struct ranking *ranking, struct wait wait) {
    size_t at = ranking->count;
    for (; at && ranking->waits[at - 1].age < wait.age; at--)
        ranking->waits[at] = ranking->waits[at - 1];
    ranking->waits[at] = wait;
    ranking->count += ranking->count < ranking->most;
}

static void rank_track(struct ranking *ranking, const struct track *track, nanos now) {
    const struct duty *duty;
    TABLE_EACH(duty, &track->duties.all) {
        if (!duty->finding && !(duty->is_waiting && track_is_active(track)))
            continue;
        int64_t age = track_age(track, &duty->since);
        if (!track_horizon(track).in_steps && now != TIME_NONE && duty->since.time != TIME_NONE)
            age = nanos_max(age, nanos_between(duty->since.time, now));
        rank(ranking, (struct wait){track, duty, age});
    }
}

static struct datum describe_wait(const struct wait *wait, struct arena *arena) {
    const struct finding *finding = wait->duty->finding;
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "instance",
              datum_copy(arena, wait->track->instance->setting.instance));
    datum_put(arena, &object, "bindings",
              duty_bindings(wait->track->clause, wait->duty, NULL, arena));
    datum_put(arena, &object, "age", datum_int(wait->age));
    datum_put(arena, &object, "overdue", datum_bool(finding));
    if (finding)
        datum_put(arena, &object, "finding", datum_int((int64_t)finding->id));
    if (finding && finding->excused_by)
        datum_put(arena, &object, "excused_by", datum_string(arena, finding->excused_by));
    return object;
}

struct datum obligation_set_waits(const struct obligation_set *set, size_t index, nanos now,
                                  size_t most, struct arena *arena) {
    const struct watch *watch = set->watches.items[index];
    struct ranking ranking = {must_alloc((most + 1) * sizeof *ranking.waits), 0, most};
    for (const struct obligations *instance = set->instances; instance; instance = instance->next)
        for (size_t i = 0; i < watch->clause_count; i++)
            rank_track(&ranking, &instance->tracks.items[watch->first_clause + i], now);
    struct datum waits = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < ranking.count; i++)
        datum_push(arena, &waits, describe_wait(&ranking.waits[i], arena));
    free(ranking.waits);
    return waits;
}
