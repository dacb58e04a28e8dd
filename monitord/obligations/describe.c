/* An obligation set and its figures, as a datum. */
#include "obligations/instance.h"

struct datum horizon_describe(struct horizon horizon, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, horizon.in_steps ? "steps" : "time", datum_int(horizon.length));
    return object;
}

void horizon_print(struct text *out, struct horizon horizon) {
    if (horizon.in_steps)
        text_printf(out, "%lld step%s", (long long)horizon.length, horizon.length == 1 ? "" : "s");
    else
        duration_print(out, horizon.length);
}

struct census {
    int64_t pending, oldest, overdue;
    struct figures figures;
};

static void count_track(const struct track *track, struct census *census) {
    const struct duty *duty;
    TABLE_EACH(duty, &track->duties.all) {
        census->overdue += duty->finding != NULL;
        if (duty->is_waiting && track_is_active(track)) {
            census->pending++;
            census->oldest = nanos_max(census->oldest, track_age(track, &duty->since));
        }
    }
}

static void put_figures(const struct obligation_set *set, const struct watch *watch,
                        struct arena *arena, struct datum *object) {
    struct census census = {.figures = watch->figures};
    for (const struct obligations *instance = set->instances; instance; instance = instance->next) {
        draft_preview(&instance->draft, &watch->figures, &census.figures);
        for (size_t i = 0; i < watch->clause_count; i++)
            count_track(&instance->tracks.items[watch->first_clause + i], &census);
    }
    datum_put(arena, object, "pending", datum_int(census.pending));
    datum_put(arena, object, "oldest", datum_int(census.oldest));
    datum_put(arena, object, "overdue", datum_int(census.overdue));
    datum_put(arena, object, "ever_overdue", datum_int(watch->ever_overdue));
    figures_describe(&census.figures, arena, object);
}

static struct datum describe_watch(const struct watch *watch, struct arena *arena) {
    static const char *const origins[] = {"monitor", "property", "fairness"};
    struct datum object = datum_empty(DATUM_OBJECT), assuming = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(assumption, &watch->assuming)
        datum_push(arena, &assuming, datum_string(arena, (*assumption)->name));
    datum_put(arena, &object, "name", datum_string(arena, watch->name));
    datum_put(arena, &object, "kind",
              datum_literal(watch->is_assumption ? "assumption" : "obligation"));
    datum_put(arena, &object, "origin", datum_literal(origins[watch->origin]));
    datum_put(arena, &object, "formula", datum_string(arena, watch->text));
    datum_put(arena, &object, "file", datum_string(arena, watch->span.source->path));
    datum_put(arena, &object, "line", datum_int(span_line(watch->span)));
    datum_put(arena, &object, "monitored", datum_bool(!watch->refusal));
    if (watch->refusal)
        datum_put(arena, &object, "reason", datum_string(arena, watch->refusal));
    datum_put(arena, &object, "horizon", horizon_describe(watch->horizon, arena));
    datum_put(arena, &object, "assuming", assuming);
    return object;
}

struct datum obligation_set_describe(const struct obligation_set *set, struct arena *arena) {
    struct datum all = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(watch, &set->watches) {
        struct datum object = describe_watch(*watch, arena);
        put_figures(set, *watch, arena, &object);
        datum_push(arena, &all, object);
    }
    return all;
}
