#include "cluster/charge.h"

#include "cluster/bulletin.h"
#include "json/json.h"

#include <inttypes.h>

#define TURN (5 * MILLISECOND)
#define SUMMARY_PERIOD (500 * MILLISECOND)
#define CHECKPOINT_PERIOD (10 * SECOND)
#define LONGEST_CHECKPOINT_PERIOD (600 * SECOND)

enum { SMALL_CHECKPOINT = 256 << 10, MOST_REPLAYED = 65536 };

/* The daemon has made an engine of the same model already, so this one cannot be refused. */
static void start_afresh(struct charge *charge) {
    struct partition_setting setting = charge->household->partition;
    setting.engine.partition = charge->index;
    struct error error;
    if (!partition_init(&charge->partition, &setting, &error))
        abort();
}

struct charge *charge_begin(struct household *household, uint32_t index,
                            const struct tenancy *tenancy) {
    struct charge *charge = must_alloc(sizeof *charge);
    nanos now = (nanos)uv_hrtime();
    *charge = (struct charge){household,     index,
                              tenancy->term, .restoring = tenancy->checkpoint.id != 0,
                              .began = now,  .checkpointed_at = now};
    start_afresh(charge);
    charge->feed = feed_start(&(struct feed_setting){household->broker, household->turns,
                                                     STREAM_LOG, index, tenancy->checkpoint});
    return charge;
}

static void forget_replayed(struct charge *charge) {
    VECTOR_EACH(finding, &charge->replayed)
        finding_release(*finding);
    vector_free(&charge->replayed);
}

struct feed *charge_end(struct charge *charge) {
    struct feed *feed = charge->feed;
    forget_replayed(charge);
    partition_free(&charge->partition);
    free(charge);
    return feed;
}

static void restore(struct charge *charge, const struct text *checkpoint) {
    struct error error = {"the checkpoint is gone from NATS"};
    if (!checkpoint->length || !partition_restore(&charge->partition, checkpoint, &error)) {
        printer_notice(charge->household->printer,
                       "partition %" PRIu32 ": %s, so all that the log holds is checked again",
                       charge->index, error.message);
        partition_free(&charge->partition);
        start_afresh(charge);
    }
    charge->restoring = false;
    feed_go_on(charge->feed, charge->partition.position);
}

static bool take_input(struct charge *charge) {
    struct fed fed;
    if (!partition_wants_more(&charge->partition) || !feed_take(charge->feed, &fed))
        return false;
    if (fed.kind == FED_CHECKPOINT)
        restore(charge, &fed.message.bytes);
    else if (fed.kind == FED_LOSS)
        partition_lose(&charge->partition,
                       "NATS removed events from the log before they were checked: raise the "
                       "stream's limits, or add daemons");
    else
        partition_take(&charge->partition, fed.message.sequence, fed.message.time,
                       &fed.message.bytes);
    text_free(&fed.message.bytes);
    return true;
}

static void send_news(struct charge *charge) {
    struct household *household = charge->household;
    struct partition *partition = &charge->partition;
    VECTOR_EACH(each, &partition->news) {
        struct dispatch dispatch = {charge->index, charge->term, .key = (*each)->key,
                                    .followed_key = partition_followed(partition, *each),
                                    .position = partition->position};
        bulletin_describe(*each, broker_capacity(household->broker), &dispatch.bytes);
        herald_send(household->herald, &dispatch);
        if (!charge->caught_up && charge->replayed.count < MOST_REPLAYED)
            vector_push(&charge->replayed, finding_retain(*each));
    }
    partition_clear_news(partition);
}

/* What it found on the way may have been passed over as older than the last holder's version. Now
 * that it is past that holder, its own version is the one that counts. */
static void catch_up(struct charge *charge) {
    charge->caught_up = true;
    VECTOR_EACH(finding, &charge->replayed)
        partition_note(&charge->partition, *finding);
    forget_replayed(charge);
    struct text took = {0};
    duration_print(&took, (nanos)uv_hrtime() - charge->began);
    printer_notice(charge->household->printer, "took partition %" PRIu32 ", and caught up in %s",
                   charge->index, took.bytes);
    text_free(&took);
}

static void summarise(struct charge *charge) {
    struct arena arena = {0};
    struct text json = {0};
    struct datum summary = monitor_summary(&charge->partition.monitor, &arena);
    datum_put(&arena, &summary, "read_until", datum_int(charge->partition.senders.stored_at));
    json_write(&json, &summary);
    steward_summarised(charge->household->steward, charge->index, charge->term, &json);
    text_free(&json);
    arena_free(&arena);
    charge->summarised_at = (nanos)uv_hrtime();
}

static void send_checkpoint(struct charge *charge, bool last) {
    struct household *household = charge->household;
    struct dispatch dispatch = {charge->index, charge->term, .last = last};
    send_news(charge);
    if (!charge->restoring && !partition_save(&charge->partition, &dispatch.bytes) &&
        !household->warned_of_checkpoint) {
        printer_notice(household->printer,
                       "the model's state cannot be saved, being infinite or too large. Until it "
                       "can, a daemon that takes over checks the log from the last checkpoint");
        household->warned_of_checkpoint = true;
    }
    charge->checkpoint_size = dispatch.bytes.length;
    charge->checkpointed_at = (nanos)uv_hrtime();
    charge->partition.input = 0;
    herald_send(household->herald, &dispatch);
}

/* A large state is saved less often, so that saving it never outweighs the input. */
static bool checkpoint_is_due(const struct charge *charge, nanos now) {
    size_t input = charge->partition.input, size = charge->checkpoint_size;
    nanos age = now - charge->checkpointed_at;
    bool worthwhile = input >= 2 * size;
    return age >= LONGEST_CHECKPOINT_PERIOD ||
           (age >= CHECKPOINT_PERIOD && (worthwhile || size < SMALL_CHECKPOINT)) ||
           (input >= charge->household->checkpoint_every && input && worthwhile);
}

static void warn_of_clocks(struct charge *charge) {
    struct household *household = charge->household;
    if (!charge->partition.senders.clocks_differ || household->partition.engine.skew ||
        household->warned_of_clocks)
        return;
    printer_notice(household->printer,
                   "relays run on several machines, and no --skew says how far their clocks "
                   "differ. Each is taken to be within 50ms of the truth");
    household->warned_of_clocks = true;
}

bool charge_take_turn(struct charge *charge) {
    nanos began = (nanos)uv_hrtime(), now;
    bool busy;
    do {
        busy = take_input(charge);
        busy |= partition_work(&charge->partition);
        now = (nanos)uv_hrtime();
    } while (busy && now - began < TURN);
    if (charge->restoring)
        return busy;
    if (!busy && !charge->caught_up && feed_ends_seen(charge->feed))
        catch_up(charge);
    if (now - charge->summarised_at >= SUMMARY_PERIOD)
        summarise(charge);
    warn_of_clocks(charge);
    if (herald_is_behind(charge->household->herald))
        return busy;
    send_news(charge);
    if (checkpoint_is_due(charge, now))
        send_checkpoint(charge, false);
    return busy;
}

void charge_hand_over(struct charge *charge) {
    if (!charge->restoring)
        summarise(charge);
    send_checkpoint(charge, true);
}
