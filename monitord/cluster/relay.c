#include "cluster/relay.h"

#include "base/hash.h"
#include "cluster/charter.h"
#include "cluster/courier.h"
#include "cluster/envelope.h"
#include "cluster/router.h"
#include "serve/crowd.h"
#include "serve/keeper.h"
#include "serve/pace.h"

#include <inttypes.h>
#include <stdio.h>

#define BATCH_PERIOD (50 * MILLISECOND)
#define IDLE_PERIOD (200 * MILLISECOND)

enum { LARGE_BATCH = 4 << 20, MOST_UNSENT = 32 << 20, CHARTER_PAUSE_MS = 100 };

struct relay {
    const struct relay_setting *setting;
    struct printer printer;
    struct doors doors;
    struct turns turns;
    struct broker *broker;
    struct run run; /* only its clock and epoch */
    struct monitor monitor;
    struct crowd crowd;
    struct pace pace;
    struct router router;
    struct courier courier;
    struct parcel label;
    bool sending;
    nanos sent_at;
};

static nanos relay_now(const struct relay *relay) {
    return (nanos)uv_hrtime() + relay->run.epoch;
}

/* Only a daemon has the model, so it is there that an event may be refused. */
static bool forward(void *context, const struct call *call, struct error *error) {
    (void)error;
    struct relay *relay = context;
    struct call marked = *call;
    if (call->type == CALL_EVENT)
        marked.flag =
            call->event->time == relay->crowd.intake.arrivals.last_stamp && call->event->time != 0;
    router_take(&relay->router, &marked);
    return true;
}

/* Relays on one machine, and one that starts again, measure epochs that differ a little. They take
 * the first one's, so that their nodes' times compare exactly. */
static void share_epoch(struct relay *relay) {
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "clock.%016" PRIx64, relay->label.clock);
    struct stream_message stored = {0};
    enum answer shared = ANSWER_NO;
    while (shared == ANSWER_NO &&
           broker_last(relay->broker, STREAM_STATE, key, &stored) != ANSWER_FAILED) {
        struct envelope envelope;
        envelope_open(&envelope, stored.bytes.bytes, stored.bytes.length);
        nanos epoch = integer_at(&envelope.head, "epoch");
        envelope_free(&envelope);
        /* Any further off, and the machine's wall clock has been set since. */
        if (imaxabs(nanos_between(epoch, relay->run.epoch) / MILLISECOND) < 10) {
            relay->run.epoch = epoch;
            break;
        }
        text_truncate(&stored.bytes, 0);
        text_printf(&stored.bytes, "{\"epoch\":%" PRId64 "}", relay->run.epoch);
        shared = broker_put(relay->broker, STREAM_STATE, key, &stored.bytes, stored.sequence, NULL);
    }
    text_free(&stored.bytes);
}

static void identify(struct relay *relay) {
    char host[UV_MAXHOSTNAMESIZE] = "";
    uv_os_gethostname(host, &(size_t){sizeof host});
    const char *name = relay->setting->name;
    keeper_set_epoch(&relay->run);
    relay->label.life = (uint64_t)random_id();
    relay->label.clock = relay->run.clock[0] ? hash_string(relay->run.clock) : relay->label.life;
    relay->label.name =
        name ? hash_string(name)
             : hash_pair(hash_string(host), hash_string(relay->doors.listeners.items[0].where));
    share_epoch(relay);
}

/* Returns whether more may be there to read at once. */
static bool take_input(struct relay *relay) {
    nanos now = relay_now(relay);
    crowd_admit(&relay->crowd, now);
    struct share share = pace_next(&relay->pace, now, 0, relay->crowd.connections.count,
                                   relay->router.bytes > MOST_UNSENT);
    relay->label.elapsed += share.elapsed;
    return share.quota && crowd_read(&relay->crowd, share.quota, false);
}

/* Returns whether no batch is under way. */
static bool acknowledge(struct relay *relay) {
    if (relay->sending && !courier_is_busy(&relay->courier)) {
        relay->sending = false;
        crowd_commit_is_done(&relay->crowd);
    }
    return !relay->sending;
}

static void send_batch(struct relay *relay) {
    router_settle(&relay->router);
    courier_send(&relay->courier, &relay->label, relay->router.calls);
    crowd_commit_begins(&relay->crowd);
    relay->router.bytes = 0;
    relay->label.elapsed = 0;
    relay->sending = true;
    relay->sent_at = relay_now(relay);
}

static bool batch_is_due(const struct relay *relay) {
    return relay->router.bytes > LARGE_BATCH || crowd_is_waiting(&relay->crowd) ||
           relay_now(relay) - relay->sent_at >= (relay->router.bytes ? BATCH_PERIOD : IDLE_PERIOD);
}

/* Returns whether the next turn should come at once. */
static bool take_turn(struct relay *relay) {
    bool busy = take_input(relay);
    if (acknowledge(relay) && batch_is_due(relay))
        send_batch(relay);
    crowd_settle(&relay->crowd);
    broker_report(relay->broker, &relay->printer);
    printer_flush(&relay->printer);
    return busy;
}

static bool await_courier(struct relay *relay, nanos deadline) {
    while (!acknowledge(relay) && relay_now(relay) < deadline)
        uv_sleep(1);
    return !relay->sending;
}

/* As a daemon's journal does, the log ends before the connections do. */
static bool drain(struct relay *relay, struct error *error) {
    crowd_read_the_rest(&relay->crowd);
    nanos deadline = nanos_add(relay_now(relay), relay->setting->drain);
    relay->label.is_last = true;
    if (await_courier(relay, deadline))
        send_batch(relay);
    bool stored = await_courier(relay, deadline);
    crowd_dismiss(&relay->crowd, "the relay is stopping");
    if (!stored) {
        broker_explain(relay->broker, error);
        error_prefix(error, "the last events were not stored, nor acknowledged: ");
    }
    return stored;
}

static bool serve(struct relay *relay, const struct charter *charter, struct error *error) {
    identify(relay);
    router_init(&relay->router, charter->partitions);
    courier_start(&relay->courier, relay->broker, &relay->turns, charter->partitions);
    relay->monitor = (struct monitor){
        .publisher.printer = &relay->printer, .forward = forward, .context = relay};
    struct wire_host host = {relay->doors.token, relay->run.epoch, relay->run.clock};
    crowd_init(&relay->crowd, &relay->turns.loop, &relay->doors, &relay->monitor, &host,
               relay->setting->most_connections);
    relay->pace = (struct pace){.last_share = relay_now(relay)};
    /* From its first batch on, the partitions wait for it. */
    send_batch(relay);
    await_courier(relay, relay_now(relay) + SECOND);
    doors_announce(&relay->doors, &relay->printer);
    while (!relay->turns.stopping)
        turns_await(&relay->turns, take_turn(relay));
    bool stored = drain(relay, error);
    courier_stop(&relay->courier);
    router_free(&relay->router);
    return stored;
}

static bool await_cluster(struct relay *relay, struct error *error) {
    struct charter charter;
    enum answer read = charter_read(&charter, relay->broker, error);
    if (read == ANSWER_NO)
        printer_notice(&relay->printer, "waiting for the first daemon of the cluster %s",
                       relay->setting->broker.cluster);
    for (; read == ANSWER_NO; read = charter_read(&charter, relay->broker, error)) {
        broker_report(relay->broker, &relay->printer);
        printer_flush(&relay->printer);
        uv_sleep(CHARTER_PAUSE_MS);
        turns_await(&relay->turns, true);
        if (relay->turns.stopping)
            return true;
    }
    return read == ANSWER_YES && serve(relay, &charter, error);
}

bool relay_run(const struct relay_setting *setting, struct error *error) {
    struct relay relay = {.setting = setting, .printer.json = setting->json};
    if (!turns_open(&relay.turns, error))
        return false;
    bool worked = doors_open(&relay.doors, &setting->doors, error) &&
                  (relay.broker = broker_connect(&setting->broker, error)) &&
                  await_cluster(&relay, error);
    if (relay.broker)
        broker_close(relay.broker);
    doors_close(&relay.doors);
    printer_close(&relay.printer);
    turns_close(&relay.turns);
    return worked;
}
