/* The outbox of an Alertmanager: the alerts that fire, and those whose end it has yet to hear.
 * Each message holds them all. A standing finding has an alarm of its own if there is room, and
 * else is counted in the overflow alarm of its kind. */
#include "alert/outbox.h"
#include "base/hash.h"
#include "base/vector.h"
#include "report/phrase.h"
#include "trace/timestamp.h"
#include "json/json.h"

#include <inttypes.h>

/* As with Prometheus, an alert lapses if its renewal is missed several times over. */
enum { MOST_ALARMS = 200, MOST_OF_A_NAME = 10, RENEWALS_TO_LAPSE = 4 };

#define LEAST_LIFE (240 * SECOND)

struct alarm {
    int64_t id;         /* of its finding; 0 for an overflow */
    uint64_t group;     /* by kind and excuse, and unless it is an overflow by name */
    struct datum brief; /* of its first finding */
    int64_t standing;   /* how many findings: it has ended if none */
    nanos began_at, ended_at;
    bool changed; /* since the last message was composed */
    bool unheard; /* since the last that was delivered */
    bool told;    /* some message has held it */
    struct arena arena;
};

struct alertmanager {
    struct outbox outbox;
    VECTOR(struct alarm) alarms;
};

static uint64_t group_of(const struct datum *brief, bool excused, int64_t id) {
    uint64_t kind = hash_pair(hash_string(string_of(brief, "kind")), excused);
    return id ? hash_pair(kind, hash_string(string_of(brief, "name"))) : kind;
}

static struct alarm *find(struct alertmanager *box, const struct datum *brief, bool excused,
                          int64_t id) {
    uint64_t group = group_of(brief, excused, id);
    VECTOR_EACH(alarm, &box->alarms)
        if (alarm->id == id && alarm->group == group)
            return alarm;
    return NULL;
}

static struct alarm *add(struct alertmanager *box, const struct datum *brief, int64_t id,
                         nanos now) {
    struct alarm alarm = {
        .id = id, .group = group_of(brief, number_of(brief, "excused"), id), .began_at = now};
    alarm.brief = brief_of(brief, &alarm.arena);
    vector_push(&box->alarms, alarm);
    return &vector_last(&box->alarms);
}

/* The first of a name gets room of its own, so that a storm of other findings cannot hide it. */
static bool has_room(const struct alertmanager *box, uint64_t group) {
    size_t alike = 0;
    VECTOR_EACH(alarm, &box->alarms)
        alike += alarm->group == group;
    return alike < MOST_OF_A_NAME && box->alarms.count < (alike ? MOST_ALARMS / 2 : MOST_ALARMS);
}

/* Another daemon's news waits for the next renewal, by which a finding that is long closed, and
 * only being caught up with, has come and gone. */
static void mark(struct alarm *alarm, const struct news *news) {
    alarm->changed |= news->is_own || alarm->told;
    alarm->unheard |= alarm->changed;
}

static bool sound(struct alertmanager *box, const struct news *news) {
    const struct datum *brief = &news->brief;
    bool excused = number_of(brief, "excused");
    int64_t id = number_of(brief, "id");
    struct alarm *alarm = find(box, brief, excused, id);
    if (!alarm && !has_room(box, group_of(brief, excused, id))) {
        id = 0;
        alarm = find(box, brief, excused, id);
    }
    if (!alarm)
        alarm = add(box, brief, id, news->at);
    if (alarm->standing++)
        return false;
    mark(alarm, news);
    return true;
}

static void drop_ended(struct alertmanager *box) {
    for (size_t i = box->alarms.count; i-- > 0;) {
        struct alarm *alarm = &box->alarms.items[i];
        if (!alarm->standing && !alarm->unheard) {
            arena_free(&alarm->arena);
            vector_remove(&box->alarms, i);
        }
    }
}

static bool silence(struct alertmanager *box, const struct news *news) {
    struct alarm *alarm = find(box, &news->brief, news->was_excused, number_of(&news->brief, "id"));
    if (!alarm || !alarm->standing)
        alarm = find(box, &news->brief, news->was_excused, 0);
    if (!alarm || !alarm->standing || --alarm->standing)
        return false;
    alarm->ended_at = nanos_max(alarm->began_at, news->at);
    mark(alarm, news);
    drop_ended(box);
    return true;
}

static bool take(struct outbox *outbox, const struct news *news) {
    struct alertmanager *box = (struct alertmanager *)outbox;
    bool ended = news->stood && silence(box, news);
    return (news->stands && sound(box, news)) || ended;
}

static void put_text(struct arena *arena, struct datum *object, const char *key,
                     const struct datum *value) {
    struct text text = {0};
    say_plainly(&text, value);
    if (text.length)
        datum_put(arena, object, key, datum_string(arena, text.bytes));
    text_free(&text);
}

static const char *alert_name(const struct datum *brief) {
    const char *kind = string_of(brief, "kind");
    if (strcmp(string_of(brief, "severity"), "violation") == 0)
        return "GhostlockViolation";
    if (strcmp(kind, "inconclusive") == 0)
        return "GhostlockInconclusive";
    return strcmp(kind, "input") == 0 ? "GhostlockInput" : "GhostlockOverdue";
}

static struct datum describe_labels(const struct alarm *alarm, const struct origin *origin,
                                    struct arena *arena) {
    const struct datum *brief = &alarm->brief;
    struct datum labels = datum_empty(DATUM_OBJECT);
    datum_put(arena, &labels, "alertname", datum_literal(alert_name(brief)));
    datum_put(arena, &labels, "model", datum_literal(origin->model));
    put_text(arena, &labels, "severity", member_of(brief, "severity"));
    put_text(arena, &labels, "kind", member_of(brief, "kind"));
    datum_put(arena, &labels, "excused",
              datum_literal(number_of(brief, "excused") ? "true" : "false"));
    if (alarm->id) {
        put_text(arena, &labels, "finding", member_of(brief, "id"));
        put_text(arena, &labels, "name", member_of(brief, "name"));
        put_text(arena, &labels, "instance", member_of(brief, "instance"));
        put_text(arena, &labels, "node", member_of(brief, "node"));
    } else {
        datum_put(arena, &labels, "finding", datum_literal("more"));
    }
    for (size_t i = 0; i < pairs_of(&origin->labels); i++)
        datum_push_pair(arena, &labels, origin->labels.items[2 * i],
                        origin->labels.items[2 * i + 1]);
    return labels;
}

static struct datum describe_annotations(const struct alarm *alarm, const struct origin *origin,
                                         struct arena *arena) {
    const struct datum *brief = &alarm->brief;
    const char *kind = string_of(brief, "kind");
    struct datum annotations = datum_empty(DATUM_OBJECT);
    const char *summary =
        alarm->id ? arena_printf(arena, "%s: finding %" PRId64 ", %s %s", origin->model, alarm->id,
                                 kind, string_of(brief, "name"))
                  : arena_printf(arena, "%s: %" PRId64 " more open findings of the kind %s",
                                 origin->model, alarm->standing, kind);
    datum_put(arena, &annotations, "summary", datum_literal(summary));
    if (alarm->id) {
        put_text(arena, &annotations, "description", member_of(brief, "message"));
        put_text(arena, &annotations, "excused_by", member_of(brief, "excused_by"));
    }
    return annotations;
}

static struct datum describe_time(nanos time, struct arena *arena) {
    struct text text = {0};
    timestamp_print(&text, time - time % MILLISECOND);
    struct datum described = datum_string(arena, text.bytes);
    text_free(&text);
    return described;
}

static struct datum describe(const struct alarm *alarm, const struct origin *origin, nanos lapse,
                             struct arena *arena) {
    struct datum alert = datum_empty(DATUM_OBJECT);
    nanos end = alarm->standing ? nanos_max(lapse, alarm->began_at) : alarm->ended_at;
    datum_put(arena, &alert, "labels", describe_labels(alarm, origin, arena));
    datum_put(arena, &alert, "annotations", describe_annotations(alarm, origin, arena));
    datum_put(arena, &alert, "startsAt", describe_time(alarm->began_at, arena));
    datum_put(arena, &alert, "endsAt", describe_time(end, arena));
    const char *link = alarm->id ? link_to_finding(origin, &alarm->brief, arena)
                                 : link_to_its_like(origin, &alarm->brief, arena);
    if (link)
        datum_put(arena, &alert, "generatorURL", datum_literal(link));
    return alert;
}

static bool compose(struct outbox *outbox, nanos now, nanos period, struct text *body) {
    struct arena arena = {0};
    struct datum alerts = datum_empty(DATUM_ARRAY);
    nanos lapse = now + nanos_max(LEAST_LIFE, RENEWALS_TO_LAPSE * period);
    bool tells_news = false;
    VECTOR_EACH(alarm, &((struct alertmanager *)outbox)->alarms) {
        datum_push(&arena, &alerts, describe(alarm, outbox->origin, lapse, &arena));
        tells_news |= alarm->changed;
        alarm->changed = false;
        alarm->told = true;
    }
    json_write(body, &alerts);
    arena_free(&arena);
    return tells_news;
}

static bool delivered(struct outbox *outbox) {
    struct alertmanager *box = (struct alertmanager *)outbox;
    size_t count = box->alarms.count;
    VECTOR_EACH(alarm, &box->alarms)
        alarm->unheard = alarm->changed;
    drop_ended(box);
    return box->alarms.count < count;
}

static uint64_t waiting(const struct outbox *outbox) {
    uint64_t count = 0;
    VECTOR_EACH(alarm, &((const struct alertmanager *)outbox)->alarms)
        count += alarm->unheard;
    return count;
}

static enum urgency urgency(const struct outbox *outbox) {
    if (waiting(outbox))
        return URGENCY_NEWS;
    return ((const struct alertmanager *)outbox)->alarms.count ? URGENCY_RENEWAL : URGENCY_NONE;
}

static struct datum save(const struct outbox *outbox, struct arena *arena) {
    struct datum saved = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(alarm, &((const struct alertmanager *)outbox)->alarms) {
        struct datum object = datum_empty(DATUM_OBJECT);
        datum_put(arena, &object, "id", datum_int(alarm->id));
        datum_put(arena, &object, "finding", alarm->brief);
        datum_put(arena, &object, "began_at", datum_int(alarm->began_at));
        if (!alarm->standing)
            datum_put(arena, &object, "ended_at", datum_int(alarm->ended_at));
        datum_push(arena, &saved, object);
    }
    return saved;
}

/* Each has ended, unless news follows that its finding stands. */
static void restore(struct outbox *outbox, const struct datum *saved, nanos now) {
    for (size_t i = 0; i < items_of(saved); i++) {
        const struct datum *object = &saved->items[i];
        struct alarm *alarm = add((struct alertmanager *)outbox, member_of(object, "finding"),
                                  number_of(object, "id"), number_of(object, "began_at"));
        nanos end = member_of(object, "ended_at") ? number_of(object, "ended_at") : now;
        alarm->ended_at = nanos_max(alarm->began_at, end);
        alarm->changed = alarm->unheard = alarm->told = true;
    }
}

static void clear(struct outbox *outbox) {
    struct alertmanager *box = (struct alertmanager *)outbox;
    VECTOR_EACH(alarm, &box->alarms)
        arena_free(&alarm->arena);
    vector_free(&box->alarms);
}

const struct outbox_kind alertmanager_outbox = {"alertmanager", sizeof(struct alertmanager),
                                                take,           compose,
                                                delivered,      urgency,
                                                waiting,        save,
                                                restore,        clear};
