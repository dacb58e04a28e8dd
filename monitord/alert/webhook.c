/* The outbox of a webhook, ours or Slack's. A message is sealed when it is first tried, and is the
 * same at each retry; later news gathers for the next. */
#include "alert/digest.h"
#include "alert/outbox.h"
#include "report/phrase.h"
#include "json/json.h"

#include <inttypes.h>

enum { MESSAGE_VERSION = 1 };

struct webhook {
    struct outbox outbox;
    struct digest sealed, gathering;
};

/* An acknowledgement is no news: the finding is as open as it was. */
static bool take(struct outbox *outbox, const struct news *news) {
    if (!news->is_own || (!news->stands && brief_has_status(&news->brief, "open")))
        return false;
    digest_add(&((struct webhook *)outbox)->gathering, &news->brief, news->at);
    return true;
}

static struct datum describe_findings(const struct digest *digest, const struct origin *origin,
                                      struct arena *arena) {
    struct datum findings = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(brief, &digest->briefs) {
        struct datum finding = brief_of(brief, arena);
        const char *link = link_to_finding(origin, brief, arena);
        datum_put(arena, &finding, "url", link ? datum_literal(link) : datum_empty(DATUM_NULL));
        datum_push(arena, &findings, finding);
    }
    return findings;
}

static struct datum describe(const struct digest *digest, const struct origin *origin,
                             struct arena *arena) {
    struct text summary = {0};
    text_printf(&summary, "%s: ", origin->model);
    digest_say_counts(&summary, digest);
    struct datum saved = digest_save(digest, arena), body = datum_empty(DATUM_OBJECT);
    datum_put(arena, &body, "version", datum_int(MESSAGE_VERSION));
    datum_put(arena, &body, "key",
              datum_literal(arena_printf(arena, "%" PRIx64, digest->began_at)));
    datum_put(arena, &body, "model", datum_literal(origin->model));
    datum_put(arena, &body, "labels", origin->labels);
    datum_put(arena, &body, "summary", datum_string(arena, summary.bytes));
    datum_put(arena, &body, "findings", describe_findings(digest, origin, arena));
    datum_put(arena, &body, "omitted", datum_int(digest->count - (int64_t)digest->briefs.count));
    datum_put(arena, &body, "groups", *datum_get(&saved, "groups"));
    text_free(&summary);
    return body;
}

static bool compose(struct outbox *outbox, nanos now, nanos period, struct text *body) {
    (void)now, (void)period;
    struct webhook *webhook = (struct webhook *)outbox;
    bool seals = !webhook->sealed.count;
    if (seals) {
        digest_free(&webhook->sealed);
        webhook->sealed = webhook->gathering;
        webhook->gathering = (struct digest){0};
    }
    struct arena arena = {0};
    struct datum described = outbox->kind == &slack_outbox
                                 ? slack_describe(&webhook->sealed, outbox->origin, &arena)
                                 : describe(&webhook->sealed, outbox->origin, &arena);
    json_write(body, &described);
    arena_free(&arena);
    return seals;
}

static bool delivered(struct outbox *outbox) {
    digest_free(&((struct webhook *)outbox)->sealed);
    return true;
}

static uint64_t waiting(const struct outbox *outbox) {
    const struct webhook *webhook = (const struct webhook *)outbox;
    return (uint64_t)(webhook->sealed.count + webhook->gathering.count);
}

static enum urgency urgency(const struct outbox *outbox) {
    return waiting(outbox) ? URGENCY_NEWS : URGENCY_NONE;
}

static struct datum save(const struct outbox *outbox, struct arena *arena) {
    const struct webhook *webhook = (const struct webhook *)outbox;
    struct datum saved = datum_empty(DATUM_OBJECT);
    datum_put(arena, &saved, "sealed", digest_save(&webhook->sealed, arena));
    datum_put(arena, &saved, "gathering", digest_save(&webhook->gathering, arena));
    return saved;
}

static void restore(struct outbox *outbox, const struct datum *saved, nanos now) {
    (void)now;
    struct webhook *webhook = (struct webhook *)outbox;
    digest_restore(&webhook->sealed, member_of(saved, "sealed"));
    digest_restore(&webhook->gathering, member_of(saved, "gathering"));
}

static void clear(struct outbox *outbox) {
    digest_free(&((struct webhook *)outbox)->sealed);
    digest_free(&((struct webhook *)outbox)->gathering);
}

const struct outbox_kind webhook_outbox = {
    "webhook", sizeof(struct webhook), take, compose, delivered, urgency, waiting, save, restore,
    clear};
const struct outbox_kind slack_outbox = {
    "slack", sizeof(struct webhook), take, compose, delivered, urgency, waiting, save, restore,
    clear};
