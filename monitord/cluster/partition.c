#include "cluster/partition.h"

#include "base/hash.h"
#include "cluster/envelope.h"
#include "cluster/router.h"
#include "order/section.h"
#include "serve/pace.h"

/* Between machines, if --skew does not say. Clocks that NTP keeps are well within it. */
#define ASSUMED_CLOCK_ERROR (50 * MILLISECOND)

enum {
    CHECKPOINT_VERSION = 1,
    LARGEST_PLAIN = 1 << 30,
    /* A hard instance holds up the next parcel for no more than so many turns. */
    MOST_TURNS_A_PARCEL = 4,
    MOST_NEWS = 4096,
};

struct open_key {
    uint64_t id, key;
};

static void open_key(struct partition *partition, uint64_t id, uint64_t key) {
    struct open_key *entry = must_alloc(sizeof *entry);
    *entry = (struct open_key){id, key};
    table_add(&partition->by_id, hash_word(id), entry);
    table_add(&partition->by_key, key, entry);
}

/* Findings about a node and no instance arise in every partition, and the first speaks for all. */
static bool is_ours(const struct partition *partition, const struct finding *finding) {
    const struct engine_options *options = &partition->setting.engine;
    uint64_t instance = name_key(&finding->instance);
    return partition_of(instance, options->partitions) == options->partition ||
           (instance == DEFAULT_KEY && partition->senders.acting_alone);
}

/* An obligation goes by the step at which it arose, since its times follow the engine's clock. */
static uint64_t lasting_identity(const struct finding *finding) {
    const struct datum *raised = datum_get(&finding->detail, "raised");
    struct finding placed = *finding;
    placed.time = raised ? integer_at(raised, "step") : finding->time;
    return finding_identity(&placed);
}

/* One that is raised again after it was closed takes its old key, and so opens again. */
static uint64_t choose_key(const struct partition *partition, const struct finding *finding) {
    const struct datum *guard = datum_get(&finding->detail, "guard");
    uint64_t key = hash_pair(lasting_identity(finding), guard ? datum_hash(guard) : 0);
    if (finding->instance.kind == DATUM_NULL)
        key = hash_pair(key, partition->setting.engine.partition);
    while (!key || table_find(&partition->by_key, key, NULL, NULL))
        key = hash_pair(key, 1);
    return key;
}

void partition_note(struct partition *partition, struct finding *finding) {
    if (table_find(&partition->noted, hash_word(finding->id), NULL, NULL))
        return;
    table_add(&partition->noted, hash_word(finding->id), finding);
    vector_push(&partition->news, finding_retain(finding));
}

static void on_finding(void *context, struct finding *finding) {
    struct partition *partition = context;
    partition->publish(&partition->monitor.publisher, finding);
    if (!finding->key && !is_ours(partition, finding))
        return;
    if (!finding->key)
        finding->key = choose_key(partition, finding);
    struct open_key *entry = table_find(&partition->by_id, hash_word(finding->id), NULL, NULL);
    if (!entry && finding->status == STATUS_OPEN) {
        open_key(partition, finding->id, finding->key);
    } else if (entry && finding->status != STATUS_OPEN) {
        table_remove(&partition->by_id, hash_word(entry->id), entry);
        table_remove(&partition->by_key, entry->key, entry);
        free(entry);
    }
    partition_note(partition, finding);
}

uint64_t partition_followed(const struct partition *partition, const struct finding *finding) {
    const struct open_key *entry =
        table_find(&partition->by_id, hash_word(finding->follows), NULL, NULL);
    return entry ? entry->key : 0;
}

void partition_clear_news(struct partition *partition) {
    VECTOR_EACH(finding, &partition->news)
        finding_release(*finding);
    vector_free(&partition->news);
    table_free(&partition->noted);
}

bool partition_init(struct partition *partition, const struct partition_setting *setting,
                    struct error *error) {
    *partition = (struct partition){.setting = *setting,
                                    .senders = {.monitor = &partition->monitor,
                                                .lateness = setting->engine.lateness,
                                                .patience = setting->relay_patience},
                                    .decompressor = ZSTD_createDCtx()};
    if (!monitor_init(&partition->monitor, setting->model, &setting->engine, NULL, error))
        return false;
    struct ledger *ledger = &partition->monitor.publisher.ledger;
    partition->publish = ledger->listener;
    ledger->listener = on_finding;
    ledger->context = partition;
    return partition->decompressor || error_fail(error, "out of memory");
}

void partition_free(struct partition *partition) {
    partition_clear_news(partition);
    struct open_key *entry;
    TABLE_EACH(entry, &partition->by_id)
        free(entry);
    table_free(&partition->by_id);
    table_free(&partition->by_key);
    senders_free(&partition->senders);
    monitor_free(&partition->monitor);
    ZSTD_freeDCtx(partition->decompressor);
    text_free(&partition->calls);
}

/* The monitor's calls come after this. */
static void own_state_archive(struct archive *archive, struct partition *partition) {
    struct publisher *publisher = &partition->monitor.publisher;
    archive_field(archive, partition->position);
    publisher_continue_from(publisher,
                            (uint64_t)archive_integer(archive, (int64_t)publisher->known_id));
    size_t count = archive_count(archive, partition->by_id.count);
    for (size_t i = 0, slot = 0; i < count; i++) {
        struct open_key entry = {0};
        if (!archive->reading)
            entry = *(struct open_key *)table_next(&partition->by_id, &slot);
        archive_field(archive, entry.id);
        archive_field(archive, entry.key);
        if (archive->reading)
            open_key(partition, entry.id, entry.key);
    }
    senders_archive(archive, &partition->senders);
}

bool partition_save(struct partition *partition, struct text *out) {
    struct archive archive = {0};
    archive_integer(&archive, CHECKPOINT_VERSION);
    own_state_archive(&archive, partition);
    bool saved = monitor_save(&partition->monitor, &archive.written);
    if (saved) {
        *out = archive.written;
        archive.written = (struct text){0};
    }
    archive_free(&archive);
    return saved;
}

bool partition_restore(struct partition *partition, const struct text *squeezed,
                       struct error *error) {
    struct text plain = {0};
    bool worked = (unsqueeze(partition->decompressor, squeezed->bytes, squeezed->length,
                             LARGEST_PLAIN, &plain) &&
                   plain.length) ||
                  error_fail(error, "the checkpoint is damaged");
    struct archive archive = {.reading = true, .at = text_string(&plain)};
    archive.end = archive.at + plain.length;
    if (worked && archive_integer(&archive, 0) != CHECKPOINT_VERSION)
        worked = error_fail(error, "the checkpoint has a version that this monitord cannot read");
    if (worked) {
        own_state_archive(&archive, partition);
        worked = journal_replay(archive.at, (size_t)(archive.end - archive.at), monitor_replay,
                                &partition->monitor, error);
    }
    archive_free(&archive);
    text_free(&plain);
    partition->busy = true;
    return worked;
}

struct delivery {
    struct partition *partition;
    struct sender *sender;
};

/* An event that several partitions get is refused by each, and its own speaks of it. */
static void take_event(struct partition *partition, struct sender *sender,
                       const struct call *call) {
    struct senders *senders = &partition->senders;
    const struct engine_options *options = &partition->setting.engine;
    struct event event = *call->event;
    bool is_own =
        concerns_an_instance(&event) &&
        partition_of(name_key(&event.instance), options->partitions) == options->partition;
    if (senders->clocks_differ && !options->skew)
        event.clock_error = nanos_add(event.clock_error, ASSUMED_CLOCK_ERROR);
    senders_hear(senders, sender, &event, call->flag && is_own);
    struct error error;
    if (monitor_accept(&partition->monitor, &event, &error))
        return;
    if (event.elsewhere) { /* those before it are not lost */
        struct event before = event_stand_in(&event.node, event.run, event.seq - 1, event.time);
        before.elsewhere = event.elsewhere - 1;
        struct error ignored;
        monitor_accept(&partition->monitor, &before, &ignored);
    }
    senders->acting_alone = is_own || event.type == EVENT_RELEASE;
    monitor_skip(&partition->monitor, &event.node, "%s", error.message);
    senders->acting_alone = false;
}

static bool take_call(void *context, const struct call *call, struct error *error) {
    const struct delivery *delivery = context;
    struct partition *partition = delivery->partition;
    switch (call->type) {
    case CALL_EVENT:
        take_event(partition, delivery->sender, call);
        return true;
    case CALL_JOIN:
        senders_join(&partition->senders, delivery->sender, &call->who, call->flag);
        return true;
    case CALL_LEAVE:
        senders_leave(&partition->senders, delivery->sender, &call->who, call->flag);
        return true;
    case CALL_EXPECT:
    case CALL_SKIP:
    case CALL_CONTEST:
        return monitor_replay(&partition->monitor, call, error);
    default:
        return false;
    }
}

void partition_take(struct partition *partition, uint64_t position, nanos stored_at,
                    const struct text *message) {
    partition->position = position;
    partition->turns = 0;
    partition->busy = true;
    struct parcel parcel;
    if (!parcel_read(message, &parcel)) {
        partition_lose(partition, "the log holds a message that this monitord cannot read");
        return;
    }
    struct delivery delivery = {partition, senders_take(&partition->senders, &parcel, stored_at)};
    if (!delivery.sender)
        return;
    struct text *calls = &partition->calls;
    struct error ignored;
    const struct text *batch = sender_batch(delivery.sender);
    if (!unsqueeze(partition->decompressor, batch->bytes, batch->length, LARGEST_PLAIN, calls) ||
        !journal_replay(text_string(calls), calls->length, take_call, &delivery, &ignored))
        senders_lose(&partition->senders, delivery.sender, "a relay's batch is damaged in the log");
    partition->input += calls->length;
    senders_end_batch(&partition->senders, delivery.sender, parcel.is_last);
}

void partition_lose(struct partition *partition, const char *cause) {
    senders_lose(&partition->senders, NULL, cause);
}

bool partition_wants_more(const struct partition *partition) {
    return partition->news.count < MOST_NEWS &&
           (!partition->busy ||
            (partition->turns >= MOST_TURNS_A_PARCEL &&
             engine_figures(partition->monitor.engine).backlog <= HIGH_BACKLOG));
}

bool partition_work(struct partition *partition) {
    if (partition->busy) {
        partition->turns++;
        partition->busy = monitor_work(&partition->monitor, TICKS_A_TURN);
    }
    return partition->busy;
}
