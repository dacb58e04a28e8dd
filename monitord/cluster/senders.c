#include "cluster/senders.h"

#include "event/archive.h"
#include "order/section.h"
#include "serve/pace.h"

#include <assert.h>

/* A longer spell with no parcel is an outage, in which nobody could have been heard. */
#define LONGEST_LOG_STEP SECOND
#define REMEMBERED_FOR (3600 * SECOND)

struct sender {
    uint64_t life, name, clock, last_number;
    nanos heard_at; /* the log's time */
    nanos credit;   /* how far the engine's clock may run before it must be heard again */
    bool lossy;     /* joins may be missing, so a node that speaks without one gets a gap */
    bool mid_batch; /* its last parcel was continued */
    struct text batch;
    struct table clients;
    struct visit *visit; /* NULL while it is away */
};

/* A node that a relay speaks for. */
struct client {
    struct datum node;
    bool loss_shows;
    struct arena arena;
};

static void free_client(struct client *client) {
    arena_free(&client->arena);
    free(client);
}

static void free_sender(struct senders *senders, struct sender *sender) {
    struct client *client;
    TABLE_EACH(client, &sender->clients)
        free_client(client);
    table_free(&sender->clients);
    text_free(&sender->batch);
    if (sender->visit)
        visit_end(sender->visit, &senders->arrivals);
    free(sender);
}

void senders_free(struct senders *senders) {
    VECTOR_EACH(each, &senders->relays)
        free_sender(senders, *each);
    vector_free(&senders->relays);
    arrivals_free(&senders->arrivals);
}

static void clients_archive(struct archive *archive, struct table *clients) {
    size_t count = archive_count(archive, clients->count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct client *client =
            archive->reading ? must_zalloc(sizeof *client) : table_next(clients, &slot);
        datum_archive(archive, &client->node, &client->arena);
        archive_field(archive, client->loss_shows);
        if (archive->reading)
            table_add(clients, name_key(&client->node), client);
    }
}

static void sender_archive(struct archive *archive, struct senders *senders,
                           struct sender *sender) {
    archive_field(archive, sender->life);
    archive_field(archive, sender->name);
    archive_field(archive, sender->clock);
    archive_field(archive, sender->last_number);
    archive_field(archive, sender->heard_at);
    archive_field(archive, sender->credit);
    archive_field(archive, sender->lossy);
    archive_field(archive, sender->mid_batch);
    const char *bytes = text_string(&sender->batch);
    size_t length = sender->batch.length;
    archive_bytes(archive, &bytes, &length);
    if (archive->reading)
        text_append(&sender->batch, bytes, length);
    if (archive_integer(archive, sender->visit != NULL) && archive->reading)
        sender->visit = visit_begin(&senders->arrivals);
    clients_archive(archive, &sender->clients);
}

void senders_archive(struct archive *archive, struct senders *senders) {
    archive_field(archive, senders->stored_at);
    archive_field(archive, senders->now);
    archive_field(archive, senders->owes_gap);
    archive_field(archive, senders->clocks_differ);
    archive_vector(archive, &senders->relays);
    VECTOR_EACH(each, &senders->relays) {
        if (archive->reading)
            *each = must_zalloc(sizeof **each);
        sender_archive(archive, senders, *each);
    }
}

void senders_join(struct senders *senders, struct sender *sender, const struct datum *node,
                  bool loss_shows) {
    struct client *client = table_find(&sender->clients, name_key(node), NULL, NULL);
    if (!client) {
        client = must_zalloc(sizeof *client);
        client->node = datum_copy(&client->arena, node);
        client->loss_shows = true;
        table_add(&sender->clients, name_key(node), client);
        monitor_join(senders->monitor, node, loss_shows);
    }
    client->loss_shows &= loss_shows;
}

static void report_loss(struct senders *senders, const struct datum *node) {
    struct event gap = event_blank();
    gap.type = EVENT_GAP;
    gap.node = *node;
    struct error ignored; /* only a node too many is refused */
    senders->acting_alone = true;
    monitor_accept(senders->monitor, &gap, &ignored);
    senders->acting_alone = false;
}

/* Lets in a node whose join is not known. */
static void notice(struct senders *senders, struct sender *sender, const struct datum *node,
                   bool loss_shows) {
    bool known = table_find(&sender->clients, name_key(node), NULL, NULL);
    if (!known)
        senders_join(senders, sender, node, loss_shows);
    if (senders->owes_gap || (!known && sender->lossy))
        report_loss(senders, node);
    senders->owes_gap = false;
}

/* Two relays' stamps are no more comparable than two connections' are. */
void senders_hear(struct senders *senders, struct sender *sender, const struct event *event,
                  bool stamped) {
    notice(senders, sender, &event->node, event->seq != SEQ_NONE || event->run);
    if (!concerns_an_instance(event))
        return;
    senders->acting_alone = true;
    arrivals_note(&senders->arrivals, sender->visit, &event->instance, stamped, senders->monitor);
    senders->acting_alone = false;
}

void senders_leave(struct senders *senders, struct sender *sender, const struct datum *node,
                   bool sent_everything) {
    notice(senders, sender, node, true);
    struct client *client = table_find(&sender->clients, name_key(node), NULL, NULL);
    assert(client);
    table_remove(&sender->clients, name_key(node), client);
    free_client(client);
    monitor_leave(senders->monitor, node, sent_everything);
}

/* After a loss nobody is awaited, since what was lost may have been a node's leave. */
static void drop_clients(struct senders *senders, struct sender *sender, bool after_loss) {
    struct client *client;
    TABLE_EACH(client, &sender->clients) {
        if (after_loss)
            report_loss(senders, &client->node);
        else if (!client->loss_shows)
            monitor_skip(senders->monitor, &client->node,
                         "its relay stopped while this node was connected, and without `seq` on "
                         "its events nothing shows whether some were lost");
        monitor_leave(senders->monitor, &client->node, after_loss);
        free_client(client);
    }
    table_free(&sender->clients);
}

void senders_lose(struct senders *senders, struct sender *sender, const char *cause) {
    senders->acting_alone = true;
    monitor_skip(senders->monitor, NULL, "%s", cause);
    senders->acting_alone = false;
    VECTOR_EACH(each, &senders->relays) {
        if (sender && *each != sender)
            continue;
        drop_clients(senders, *each, true);
        (*each)->lossy = true;
    }
    senders->owes_gap = true;
}

static void compare_clocks(struct senders *senders) {
    const struct sender *first = NULL;
    senders->clocks_differ = false;
    VECTOR_EACH(each, &senders->relays) {
        if (!(*each)->visit)
            continue;
        first = first ? first : *each;
        senders->clocks_differ |= (*each)->clock != first->clock;
    }
}

static void send_away(struct senders *senders, struct sender *sender) {
    drop_clients(senders, sender, false);
    visit_end(sender->visit, &senders->arrivals);
    sender->visit = NULL;
    compare_clocks(senders);
}

/* A relay that starts under another's name has taken its place. */
static struct sender *sender_of(struct senders *senders, const struct parcel *parcel) {
    VECTOR_EACH(each, &senders->relays)
        if ((*each)->life == parcel->life)
            return *each;
    VECTOR_EACH(each, &senders->relays)
        if ((*each)->name == parcel->name && (*each)->visit)
            send_away(senders, *each);
    struct sender *sender = must_zalloc(sizeof *sender);
    *sender = (struct sender){.life = parcel->life, .name = parcel->name, .clock = parcel->clock};
    vector_push(&senders->relays, sender);
    return sender;
}

static void pass_log_time(struct senders *senders, nanos step) {
    senders->now += step;
    size_t kept = 0;
    for (size_t i = 0; i < senders->relays.count; i++) {
        struct sender *sender = senders->relays.items[i];
        if (sender->visit && senders->now - sender->heard_at > senders->patience)
            send_away(senders, sender);
    }
    VECTOR_EACH(each, &senders->relays) {
        if (!(*each)->visit && senders->now - (*each)->heard_at > REMEMBERED_FOR)
            free_sender(senders, *each);
        else
            senders->relays.items[kept++] = *each;
    }
    senders->relays.count = kept;
}

/* With no relay left, it runs with the log's time, so that pending verdicts still fall. */
static void move_clock(struct senders *senders, nanos log_step) {
    nanos step = TIME_NEVER;
    VECTOR_EACH(each, &senders->relays)
        if ((*each)->visit)
            step = nanos_min(step, (*each)->credit);
    VECTOR_EACH(each, &senders->relays)
        if ((*each)->visit)
            (*each)->credit -= step;
    monitor_pass_time(senders->monitor, step == TIME_NEVER ? log_step : step);
}

/* False if the parcel is a repeat. */
static bool follow_numbers(struct senders *senders, struct sender *sender,
                           const struct parcel *parcel) {
    if (parcel->number <= sender->last_number)
        return false;
    if (parcel->number - 1 != sender->last_number) {
        senders_lose(senders, sender, "some of a relay's batches are missing from the log");
        sender->mid_batch = false;
    }
    sender->last_number = parcel->number;
    sender->heard_at = senders->now;
    if (!sender->visit) {
        sender->visit = visit_begin(&senders->arrivals);
        compare_clocks(senders);
    }
    return true;
}

struct sender *senders_take(struct senders *senders, const struct parcel *parcel, nanos stored_at) {
    nanos log_step = nanos_max(0, nanos_between(senders->stored_at, stored_at));
    log_step = nanos_min(log_step, LONGEST_LOG_STEP);
    senders->stored_at = senders->arrivals.now = stored_at;
    senders->arrivals.turn++;
    pass_log_time(senders, log_step);
    struct sender *sender = parcel->life ? sender_of(senders, parcel) : NULL;
    if (sender && !follow_numbers(senders, sender, parcel))
        return NULL;
    if (sender) {
        if (!sender->mid_batch)
            text_truncate(&sender->batch, 0);
        text_append(&sender->batch, parcel->bytes, parcel->length);
        sender->mid_batch = parcel->continues;
        if (parcel->continues)
            return NULL;
        sender->credit = nanos_min(nanos_add(sender->credit, parcel->elapsed),
                                   pace_longest_step(senders->lateness));
    }
    move_clock(senders, log_step);
    return sender;
}

const struct text *sender_batch(const struct sender *sender) {
    return &sender->batch;
}

/* One that stops with nodes connected is awaited like one that has died: it may start again. */
void senders_end_batch(struct senders *senders, struct sender *sender, bool is_last) {
    text_free(&sender->batch);
    if (is_last && !sender->clients.count)
        send_away(senders, sender);
}
