#include "alert/destination.h"

/* A message waits for the commit of its findings, so that its links work and no crash can give
 * their ids to others. A database that is failing delays it only this long. */
#define LONGEST_HOLD (2 * SECOND)

struct destination destination_new(const struct outbox_kind *kind, size_t ordinal,
                                   const struct origin *origin, struct post *post, nanos period) {
    struct text name = {0};
    text_add(&name, kind->name);
    if (ordinal > 1)
        text_printf(&name, "-%zu", ordinal);
    struct outbox *outbox = must_zalloc(kind->size);
    *outbox = (struct outbox){kind, origin};
    return (struct destination){
        .name = text_take(&name), .outbox = outbox, .cadence.period = period, .post = post};
}

void destination_free(struct destination *destination) {
    post_free(destination->post);
    destination->outbox->kind->clear(destination->outbox);
    free(destination->outbox);
    free(destination->name);
    text_free(&destination->body);
}

static void conclude(struct destination *destination, const struct post_result *result, nanos now,
                     struct text *notice) {
    const char *host = post_host(destination->post);
    bool was_failing = destination->cadence.backoff;
    destination->is_posting = false;
    if (result->failure) {
        destination->failed++;
        cadence_fail(&destination->cadence, result->retry_after, now);
        if (!was_failing)
            text_printf(notice, "cannot alert the %s at %s: %s. Its alerts are kept, and retried",
                        destination->name, host, result->failure);
    } else {
        destination->sent++;
        cadence_succeed(&destination->cadence, now);
        destination->is_unsaved |= destination->outbox->kind->delivered(destination->outbox);
        if (was_failing)
            text_printf(notice, "alerting the %s at %s works again", destination->name, host);
    }
}

static void compose(struct destination *destination, const struct moment *moment) {
    struct outbox *outbox = destination->outbox;
    bool is_news = outbox->kind->compose(outbox, moment->unix_now, destination->cadence.period,
                                         &destination->body);
    destination->is_unsaved |= is_news;
    destination->awaited_commit = is_news && moment->awaits_commit ? moment->commits_begun + 1 : 0;
    destination->held_until = moment->now + LONGEST_HOLD;
}

void destination_attend(struct destination *destination, const struct moment *moment,
                        struct text *notice) {
    struct post_result result;
    if (destination->is_posting && post_poll(destination->post, &result))
        conclude(destination, &result, moment->now, notice);
    if (destination->is_posting)
        return;
    const struct outbox *outbox = destination->outbox;
    if (!destination->body.length &&
        cadence_permits(&destination->cadence, outbox->kind->urgency(outbox), moment->now))
        compose(destination, moment);
    if (destination->body.length && (moment->commits_done >= destination->awaited_commit ||
                                     moment->now >= destination->held_until)) {
        post_begin(destination->post, &destination->body);
        destination->is_posting = true;
    }
}

bool destination_is_busy(const struct destination *destination, nanos until) {
    const struct outbox *outbox = destination->outbox;
    return outbox->kind->waiting(outbox) && !destination->cadence.backoff &&
           destination->cadence.not_before < until;
}
