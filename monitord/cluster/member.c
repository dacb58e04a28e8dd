#include "cluster/member.h"

#include "base/hash.h"
#include "cluster/bulletin.h"
#include "cluster/charge.h"
#include "cluster/charter.h"
#include "cluster/tally.h"

#include <inttypes.h>

enum { FINDINGS_A_TURN = 256, DRAIN_PAUSE_MS = 5 };

struct post {
    struct charge *charge; /* NULL unless it is being checked here */
    uint64_t term;         /* the latest that was begun */
};

struct cluster_member {
    struct partner partner; /* first, so that it leads back here */
    const struct member_setting *setting;
    struct charter charter;
    struct text name;
    int64_t author;
    struct household household;
    struct keeper *keeper;
    struct feed *findings;
    uint64_t last_stored;  /* the greatest id that the database held at the start */
    struct table mirrored; /* the ids since then, as a set */
    struct post partitions[MOST_PARTITIONS];
    VECTOR(struct feed *) dismissed; /* their threads may be waiting for NATS */
    uint64_t summarised;             /* the steward's revision */
};

static void end_charge(struct cluster_member *member, struct post *place) {
    vector_push(&member->dismissed, charge_end(place->charge));
    place->charge = NULL;
}

static void stop_dismissed(struct cluster_member *member) {
    for (size_t i = member->dismissed.count; i-- > 0;) {
        if (worker_dismiss(&member->dismissed.items[i]->worker)) {
            feed_stop(member->dismissed.items[i]);
            vector_remove(&member->dismissed, i);
        }
    }
}

/* Returns whether the next turn should come at once. */
static bool attend(struct cluster_member *member, uint32_t index) {
    struct household *household = &member->household;
    struct post *place = &member->partitions[index];
    struct tenancy tenancy = steward_tenancy(household->steward, index);
    if (place->charge && tenancy.term != place->term) {
        printer_notice(household->printer, "lost the lease on partition %" PRIu32, index);
        end_charge(member, place);
    }
    if (tenancy.term > place->term) {
        place->term = tenancy.term;
        place->charge = charge_begin(household, index, &tenancy);
    }
    if (place->charge && tenancy.recalled) {
        printer_notice(household->printer, "handing over partition %" PRIu32, index);
        charge_hand_over(place->charge);
        end_charge(member, place);
    }
    return place->charge && !tenancy.lapsed && charge_take_turn(place->charge);
}

/* The stream has each finding where it last changed, so ids come in no order. */
static bool is_first_sight(struct cluster_member *member, uint64_t id) {
    if (id <= member->last_stored || table_find(&member->mirrored, hash_word(id), NULL, NULL))
        return false;
    table_add(&member->mirrored, hash_word(id), member);
    return true;
}

static void mirror(struct cluster_member *member, const struct stream_message *message) {
    struct bulletin bulletin = bulletin_read(message);
    struct error error;
    struct finding *finding = bulletin_finding(&bulletin, &error);
    if (!finding) {
        printer_notice(member->household.printer,
                       "message %" PRIu64 " of the stream of findings is skipped: %s",
                       message->sequence, error.message);
        return;
    }
    finding->alerted_elsewhere = bulletin.author != member->author;
    publisher_mirror(&member->keeper->monitor->publisher, finding,
                     is_first_sight(member, finding->id));
    finding_release(finding);
}

static bool mirror_findings(struct cluster_member *member) {
    struct fed fed;
    size_t taken = 0;
    for (; taken < FINDINGS_A_TURN && feed_take(member->findings, &fed); taken++) {
        mirror(member, &fed.message);
        text_free(&fed.message.bytes);
    }
    return taken == FINDINGS_A_TURN;
}

static bool take_turn(struct partner *partner) {
    struct cluster_member *member = (struct cluster_member *)partner;
    struct household *household = &member->household;
    steward_attend(household->steward);
    bool busy = mirror_findings(member);
    for (uint32_t i = 0; i < member->charter.partitions; i++)
        busy |= attend(member, i);
    stop_dismissed(member);
    uint64_t revision = steward_revision(household->steward);
    member->keeper->summary_is_stale |= revision != member->summarised;
    member->summarised = revision;
    member->keeper->monitor->trouble =
        broker_report(household->broker, household->printer) ? "NATS is failing\n" : NULL;
    return busy;
}

static struct datum add_partition(struct cluster_member *member, uint32_t index,
                                  struct datum *summary, struct arena *arena) {
    struct text json = {0}, daemon = {0};
    steward_describe(member->household.steward, index, &json, &daemon);
    struct envelope part;
    envelope_open(&part, json.bytes, json.length);
    tally_add(summary, &part.head, arena);
    struct datum described = datum_empty(DATUM_OBJECT);
    datum_put(arena, &described, "daemon",
              daemon.length ? datum_string(arena, daemon.bytes) : datum_empty(DATUM_NULL));
    static const char *const shown[] = {"sections", "instances", "read_until"};
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        datum_put(arena, &described, shown[i], datum_int(integer_at(&part.head, shown[i])));
    envelope_free(&part);
    text_free(&json);
    text_free(&daemon);
    return described;
}

static void widen(void *context, struct datum *summary, struct arena *arena) {
    struct cluster_member *member = context;
    struct datum cluster = datum_empty(DATUM_OBJECT), partitions = datum_empty(DATUM_ARRAY);
    for (uint32_t i = 0; i < member->charter.partitions; i++)
        datum_push(arena, &partitions, add_partition(member, i, summary, arena));
    datum_put(arena, &cluster, "id", datum_int(member->charter.id));
    datum_put(arena, &cluster, "name", datum_literal(member->setting->broker.cluster));
    datum_put(arena, &cluster, "daemon", datum_literal(member->name.bytes));
    datum_put(arena, &cluster, "partitions", partitions);
    datum_put(arena, summary, "cluster", cluster);
}

/* It goes with the database, so that a daemon which starts again alerts of what it had written to
 * NATS and not yet stored. */
static bool choose_author(struct cluster_member *member, struct error *error) {
    const struct keeper *keeper = member->keeper;
    member->author = random_id();
    return !keeper->path ||
           sql_integer(keeper->database.db, &member->author, error,
                       "SELECT started_at FROM run_rows WHERE id = ?", "i", keeper->run.id);
}

static bool start(struct partner *partner, struct keeper *keeper, struct turns *turns,
                  struct error *error) {
    struct cluster_member *member = (struct cluster_member *)partner;
    struct household *household = &member->household;
    member->keeper = keeper;
    if (!choose_author(member, error))
        return false;
    member->last_stored = keeper->monitor->publisher.known_id;
    keeper->monitor->widen = widen;
    keeper->monitor->context = member;
    household->turns = turns;
    household->printer = keeper->monitor->publisher.printer;
    household->steward = steward_start(
        &(struct steward_setting){household->broker, turns, member->name.bytes,
                                  member->charter.partitions, member->setting->lease});
    household->herald = herald_start(household->broker, household->steward, member->author);
    member->findings =
        feed_start(&(struct feed_setting){household->broker, turns, .stream = STREAM_FINDINGS});
    return true;
}

/* Returns whether there is time for another. */
static bool take_last_turn(struct cluster_member *member, nanos deadline) {
    if (!take_turn(&member->partner))
        uv_sleep(DRAIN_PAUSE_MS);
    return (nanos)uv_hrtime() < deadline;
}

/* The input is not over, so nothing is concluded: others go on from the checkpoints. */
static void stop(struct partner *partner, nanos drain) {
    struct cluster_member *member = (struct cluster_member *)partner;
    struct household *household = &member->household;
    nanos deadline = nanos_add((nanos)uv_hrtime(), drain);
    while (!steward_resign(household->steward) && take_last_turn(member, deadline))
        continue;
    /* The second reading from now is the first that began after its last finding was stored. */
    for (uint64_t seen = 0, first = 0; !first || seen < first + 2; first = first ? first : seen) {
        if (!take_last_turn(member, deadline))
            break;
        seen = feed_ends_seen(member->findings);
    }
    for (uint32_t i = 0; i < member->charter.partitions; i++)
        if (member->partitions[i].charge)
            end_charge(member, &member->partitions[i]);
    vector_push(&member->dismissed, member->findings);
    stop_dismissed(member);
    VECTOR_EACH(feed, &member->dismissed)
        feed_stop(*feed);
    vector_free(&member->dismissed);
    herald_stop(household->herald);
    steward_stop(household->steward);
}

static void choose_name(struct cluster_member *member) {
    char host[UV_MAXHOSTNAMESIZE] = "";
    uv_os_gethostname(host, &(size_t){sizeof host});
    if (member->setting->name)
        text_add(&member->name, member->setting->name);
    else
        text_printf(&member->name, "%s:%d", host, (int)uv_os_getpid());
}

bool member_run(const struct member_setting *setting, const struct server_setting *server,
                struct model *model, struct error *error) {
    struct broker *broker = broker_connect(&setting->broker, error);
    if (!broker)
        return false;
    struct cluster_member member = {
        .partner = {start, take_turn, stop},
        .setting = setting,
        .household = {.partition = {model, server->engine, setting->relay_patience},
                      .broker = broker,
                      .checkpoint_every = server->keeper.checkpoint_every}};
    const struct retention *retention = &server->keeper.retention;
    struct stream_limits limits = {setting->replicas, retention->age, retention->size};
    bool worked = charter_sign(&member.charter, broker, model, setting->partitions, &limits, error);
    if (worked) {
        struct server_setting partnered = *server;
        partnered.partner = &member.partner;
        partnered.keeper.cluster = member.charter.id;
        member.household.partition.engine.partitions = member.charter.partitions;
        choose_name(&member);
        worked = server_run(&partnered, model, error);
    }
    if (member.household.steward)
        steward_free(member.household.steward);
    table_free(&member.mirrored);
    text_free(&member.name);
    broker_close(broker);
    return worked;
}
