#include "cluster/steward.h"

#include "cluster/charter.h"
#include "cluster/envelope.h"
#include "report/phrase.h"
#include "json/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_ROUND (500 * MILLISECOND)
#define LONGEST_TURN (30 * SECOND)

enum { ROUNDS_A_LEASE = 6, MOST_SEATS = MOST_PARTITIONS };

struct lease {
    char key[KEY_SIZE];
    /* As last read or written. */
    uint64_t revision; /* 0 if it has never been written */
    nanos seen_at;     /* when that revision was first seen */
    int64_t holder;    /* 0 for none */
    nanos duration;
    struct text name, summary;
    int64_t named; /* the id of the checkpoint that it names */

    struct tenancy tenancy;
    nanos valid_until;
    bool returned; /* the daemon has done with it */
};

struct steward {
    struct steward_setting setting;
    int64_t id;
    struct worker worker;
    /* Under the worker's lock, which its thread drops only to call NATS. */
    struct lease seats[MOST_SEATS];
    size_t seat_count; /* of those that have ever been written */
    uint64_t last_term, revision;
    nanos attended_at;
    bool resigning, has_news;
    struct lease partitions[];
};

static nanos now(void) {
    return (nanos)uv_hrtime();
}

static void replace(struct steward *steward, struct text *text, const char *bytes, size_t length) {
    if (text->length == length && memcmp(text_string(text), bytes, length) == 0)
        return;
    text_truncate(text, 0);
    text_append(text, bytes, length);
    steward->revision++;
}

static void end_term(struct steward *steward, struct lease *lease) {
    lease->tenancy = (struct tenancy){.checkpoint = lease->tenancy.checkpoint};
    lease->returned = false;
    turns_wake(steward->setting.turns);
}

static void take_in(struct steward *steward, struct lease *lease,
                    const struct stream_message *message) {
    struct envelope envelope;
    envelope_open(&envelope, message->bytes.bytes, message->bytes.length);
    const struct datum *head = &envelope.head, *checkpoint = datum_get(head, "checkpoint");
    lease->revision = message->sequence;
    lease->seen_at = now();
    lease->holder = integer_at(head, "holder");
    lease->duration = integer_at(head, "duration");
    if (lease->tenancy.term && lease->holder != steward->id)
        end_term(steward, lease);
    const char *name = lease->holder ? string_of(head, "name") : "";
    replace(steward, &lease->name, name, strlen(name));
    if (!lease->tenancy.term) {
        replace(steward, &lease->summary, envelope.body, envelope.body_length);
        lease->tenancy.checkpoint =
            (struct checkpoint_name){integer_at(checkpoint, "id"), integer_at(checkpoint, "chunks"),
                                     integer_at(checkpoint, "first")};
        lease->named = lease->tenancy.checkpoint.id;
    }
    envelope_free(&envelope);
}

static bool read_lease(struct steward *steward, struct lease *lease) {
    struct stream_message message = {0};
    worker_unlock(&steward->worker);
    enum answer answer = broker_last(steward->setting.broker, STREAM_STATE, lease->key, &message);
    worker_lock(&steward->worker);
    /* A leader that has just been chosen may answer with an older one. */
    if (answer == ANSWER_YES && message.sequence > lease->revision)
        take_in(steward, lease, &message);
    text_free(&message.bytes);
    return answer != ANSWER_FAILED && !steward->worker.stopping;
}

static void print_lease(const struct steward *steward, const struct lease *lease, int64_t holder,
                        struct text *out) {
    const struct checkpoint_name *checkpoint = &lease->tenancy.checkpoint;
    text_printf(out, "{\"holder\":%" PRId64 ",\"duration\":%" PRId64 ",\"name\":", holder,
                steward->setting.lease);
    json_write_string(out, steward->setting.name, strlen(steward->setting.name));
    if (checkpoint->id)
        text_printf(out,
                    ",\"checkpoint\":{\"id\":%" PRId64 ",\"chunks\":%" PRId64 ",\"first\":%" PRId64
                    "}",
                    checkpoint->id, checkpoint->chunks, checkpoint->first);
    text_add(out, "}\n");
    if (out->length + lease->summary.length < broker_capacity(steward->setting.broker))
        text_add(out, text_string(&lease->summary));
}

/* Takes or renews it, or with no `holder` gives it back. False if NATS failed. */
static bool write_lease(struct steward *steward, struct lease *lease, int64_t holder) {
    struct broker *broker = steward->setting.broker;
    struct checkpoint_name checkpoint = lease->tenancy.checkpoint;
    struct text bytes = {0};
    print_lease(steward, lease, holder, &bytes);
    nanos began = now();
    uint64_t revision = 0;
    worker_unlock(&steward->worker);
    enum answer answer =
        broker_put(broker, STREAM_STATE, lease->key, &bytes, lease->revision, &revision);
    if (answer == ANSWER_YES && checkpoint.id != lease->named)
        checkpoint_sweep(broker, (uint32_t)(lease - steward->partitions), &checkpoint);
    worker_lock(&steward->worker);
    text_free(&bytes);
    if (answer != ANSWER_YES)
        return answer == ANSWER_NO;
    lease->revision = revision;
    lease->holder = holder;
    lease->named = checkpoint.id;
    lease->valid_until = nanos_add(began, steward->setting.lease);
    const char *name = holder ? steward->setting.name : "";
    replace(steward, &lease->name, name, strlen(name));
    if (!holder) {
        end_term(steward, lease);
    } else if (!lease->tenancy.term) {
        lease->tenancy.term = ++steward->last_term;
        turns_wake(steward->setting.turns);
    }
    return true;
}

/* A write that timed out may have taken it, so the holder says this and not the term. */
static bool is_mine(const struct steward *steward, const struct lease *lease) {
    return lease->holder == steward->id;
}

static bool is_free(const struct steward *steward, const struct lease *lease) {
    return !lease->holder || (!is_mine(steward, lease) && now() - lease->seen_at > lease->duration);
}

/* Its own come first and unread, since a lease that is still as it was needs only the write. */
static bool renew(struct steward *steward, struct lease *lease) {
    uint64_t revision = lease->revision;
    bool wanted = !lease->returned && !(steward->resigning && !lease->tenancy.recalled);
    return !is_mine(steward, lease) ||
           (write_lease(steward, lease, wanted ? steward->id : 0) &&
            (lease->revision != revision || read_lease(steward, lease)));
}

/* Sets how many daemons there are, and this one's rank among them, which is `daemons` if it has no
 * seat. */
static bool sit(struct steward *steward, size_t *rank, size_t *daemons) {
    struct lease *mine = NULL, *vacant = NULL;
    *rank = *daemons = 0;
    for (size_t i = 0; i <= steward->seat_count && i < MOST_SEATS; i++) {
        struct lease *seat = &steward->seats[i];
        if (!(is_mine(steward, seat) ? renew(steward, seat) : read_lease(steward, seat)))
            return false;
        if (seat->revision && i == steward->seat_count)
            steward->seat_count++;
        if (is_mine(steward, seat))
            mine = seat;
        if (is_free(steward, seat))
            vacant = vacant ? vacant : seat;
        else
            ++*daemons, *rank += !mine;
    }
    if (mine || !vacant || steward->resigning)
        return true;
    steward->has_news = true;
    return write_lease(steward, vacant, steward->id);
}

/* Each daemon begins its search elsewhere, so that they seldom want the same one. */
static bool take_share(struct steward *steward, size_t rank, size_t daemons) {
    size_t count = steward->setting.partitions, held = 0;
    bool has_seat = rank < daemons && !steward->resigning;
    size_t share = has_seat ? count / daemons + (rank < count % daemons) : 0;
    size_t start = has_seat ? rank * count / daemons : 0;
    for (size_t i = 0; i < count; i++) {
        struct lease *lease = &steward->partitions[(start + i) % count];
        if (!is_mine(steward, lease) || lease->tenancy.recalled)
            continue;
        if (held < share) {
            held++;
        } else if (lease->tenancy.term) {
            lease->tenancy.recalled = true;
            turns_wake(steward->setting.turns);
        }
    }
    for (size_t i = 0; i < count && held < share; i++) {
        struct lease *lease = &steward->partitions[(start + i) % count];
        if (!is_free(steward, lease))
            continue;
        if (!write_lease(steward, lease, steward->id))
            return false;
        held += is_mine(steward, lease);
    }
    return true;
}

static bool go_round(struct steward *steward) {
    size_t count = steward->setting.partitions, rank, daemons;
    for (size_t i = 0; i < count; i++)
        if (!renew(steward, &steward->partitions[i]))
            return false;
    if (!sit(steward, &rank, &daemons))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!is_mine(steward, &steward->partitions[i]) &&
            !read_lease(steward, &steward->partitions[i]))
            return false;
    return take_share(steward, rank, daemons);
}

/* While NATS fails nobody can renew, so that time counts against no holder. */
static void restart_watches(struct steward *steward) {
    for (size_t i = 0; i < MOST_SEATS; i++)
        steward->seats[i].seen_at = now();
    for (size_t i = 0; i < steward->setting.partitions; i++)
        steward->partitions[i].seen_at = now();
}

static void run(void *context) {
    struct steward *steward = context;
    nanos period = nanos_min(steward->setting.lease / ROUNDS_A_LEASE, LONGEST_ROUND);
    while (!steward->worker.stopping) {
        steward->has_news = false;
        if (now() - steward->attended_at > LONGEST_TURN || !go_round(steward)) {
            restart_watches(steward);
            steward->has_news = false;
        }
        if (!steward->has_news)
            worker_rest(&steward->worker, period);
    }
}

struct steward *steward_start(const struct steward_setting *setting) {
    struct steward *steward =
        must_zalloc(sizeof *steward + setting->partitions * sizeof *steward->partitions);
    steward->setting = *setting;
    steward->id = random_id();
    steward->attended_at = now();
    for (size_t i = 0; i < MOST_SEATS; i++)
        snprintf(steward->seats[i].key, KEY_SIZE, "daemon.%zu", i);
    for (size_t i = 0; i < setting->partitions; i++)
        snprintf(steward->partitions[i].key, KEY_SIZE, "partition.%zu", i);
    worker_start(&steward->worker, run, steward);
    return steward;
}

static void free_leases(struct lease *leases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_free(&leases[i].name);
        text_free(&leases[i].summary);
    }
}

void steward_stop(struct steward *steward) {
    worker_join(&steward->worker);
}

void steward_free(struct steward *steward) {
    worker_free(&steward->worker);
    free_leases(steward->seats, MOST_SEATS);
    free_leases(steward->partitions, steward->setting.partitions);
    free(steward);
}

void steward_attend(struct steward *steward) {
    worker_lock(&steward->worker);
    steward->attended_at = now();
    worker_unlock(&steward->worker);
}

static void bring_news(struct steward *steward) {
    steward->has_news = true;
    worker_rouse(&steward->worker);
}

bool steward_resign(struct steward *steward) {
    worker_lock(&steward->worker);
    if (!steward->resigning)
        bring_news(steward);
    steward->resigning = true;
    bool holds = false;
    for (size_t i = 0; i < steward->setting.partitions; i++) {
        struct lease *lease = &steward->partitions[i];
        lease->tenancy.recalled = lease->tenancy.term;
        holds |= is_mine(steward, lease);
    }
    for (size_t i = 0; i < MOST_SEATS; i++)
        holds |= is_mine(steward, &steward->seats[i]);
    worker_unlock(&steward->worker);
    return !holds;
}

struct tenancy steward_tenancy(struct steward *steward, uint32_t partition) {
    worker_lock(&steward->worker);
    struct tenancy tenancy = steward->partitions[partition].tenancy;
    tenancy.lapsed = tenancy.term && now() >= steward->partitions[partition].valid_until;
    worker_unlock(&steward->worker);
    return tenancy;
}

void steward_checkpointed(struct steward *steward, uint32_t partition, uint64_t term,
                          const struct checkpoint_name *checkpoint, bool last) {
    worker_lock(&steward->worker);
    struct lease *lease = &steward->partitions[partition];
    if (lease->tenancy.term == term) {
        if (checkpoint->id)
            lease->tenancy.checkpoint = *checkpoint;
        lease->returned = last;
        if (last)
            bring_news(steward);
    }
    worker_unlock(&steward->worker);
}

void steward_summarised(struct steward *steward, uint32_t partition, uint64_t term,
                        const struct text *summary) {
    worker_lock(&steward->worker);
    struct lease *lease = &steward->partitions[partition];
    if (lease->tenancy.term == term)
        replace(steward, &lease->summary, text_string(summary), summary->length);
    worker_unlock(&steward->worker);
}

void steward_describe(struct steward *steward, uint32_t partition, struct text *summary,
                      struct text *daemon) {
    worker_lock(&steward->worker);
    text_add(summary, text_string(&steward->partitions[partition].summary));
    text_add(daemon, text_string(&steward->partitions[partition].name));
    worker_unlock(&steward->worker);
}

uint64_t steward_revision(struct steward *steward) {
    worker_lock(&steward->worker);
    uint64_t revision = steward->revision;
    worker_unlock(&steward->worker);
    return revision;
}
