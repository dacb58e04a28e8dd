/* Partitions behind a router must conclude what one engine does, whatever the nodes send, and
 * wherever a partition moves to another daemon. GHOSTLOCK_SOAK multiplies the number of runs. */
#include "cluster/partition.h"
#include "cluster/router.h"
#include "disk.h"
#include "testing.h"
#include "trace/event_json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { PARTITIONS = 3, NODES = 2, THREADS = 2, INSTANCES = 5, EVENTS = 40, RUNS = 600 };

#define BATCH_TIME (20 * MILLISECOND)
#define LATENESS (400 * MILLISECOND)

/* The latest version of each finding, as a line. */
struct version {
    uint64_t key;
    char *line;
};
typedef VECTOR(struct version) version_list;

struct speaker {
    int64_t seq;
    bool numbers, connected;
    int open[THREADS]; /* 0, or 1 more than the instance of the thread's open section */
    char last_line[256];
};

/* One at a time, since engines may differ on whether a loss or a break excuses a slip. */
enum trouble {
    SLIPS,  /* one half of a section without the other */
    BREAKS, /* repeats, reconnections and new runs */
    LOSSES, /* gaps and holes in the numbers */
    TROUBLE_COUNT,
};

struct trial {
    uint64_t seed;
    enum trouble trouble;
    nanos time, stored_at;
    struct speaker speakers[NODES];
    struct text transcript;

    struct monitor single;
    version_list wanted;

    struct router router;
    struct partition_setting setting;
    struct partition partitions[PARTITIONS];
    uint64_t batches;
    ZSTD_CCtx *compressor;
    version_list found;
};

static int roll(struct trial *trial, int bound) {
    trial->seed = trial->seed * 6364136223846793005U + 1442695040888963407U;
    return (int)(trial->seed >> 33) % bound;
}

static bool strikes(struct trial *trial, enum trouble trouble, int odds) {
    return trial->trouble == trouble && !roll(trial, odds);
}

static void note_version(version_list *versions, uint64_t key, const struct finding *finding) {
    size_t at = 0;
    while (at < versions->count && versions->items[at].key != key)
        at++;
    if (at == versions->count)
        vector_push(versions, (struct version){key, NULL});
    struct text line = {0};
    if (finding->status == STATUS_OPEN && finding->kind != FINDING_INPUT)
        text_printf(&line, "%s in %" PRId64 " at %" PRId64 " x%" PRIu64 ": %s",
                    finding_kind_name(finding->kind),
                    finding->instance.kind == DATUM_INT ? finding->instance.integer : -1,
                    finding->time, finding->count, finding->message);
    free(versions->items[at].line);
    versions->items[at].line = line.bytes;
}

static void note_wanted(void *trial, struct finding *finding) {
    note_version(&((struct trial *)trial)->wanted, finding->id, finding);
}

static int compare_versions(const void *left, const void *right) {
    const char *a = ((const struct version *)left)->line,
               *b = ((const struct version *)right)->line;
    return strcmp(a ? a : "", b ? b : "");
}

/* Frees them. */
static char *list_open(version_list *versions) {
    struct text lines = {0};
    text_add(&lines, "\n");
    if (versions->count)
        qsort(versions->items, versions->count, sizeof *versions->items, compare_versions);
    VECTOR_EACH(version, versions) {
        if (version->line)
            text_printf(&lines, "%s\n", version->line);
        free(version->line);
    }
    vector_free(versions);
    return text_take(&lines);
}

static void start_partition(struct trial *trial, uint32_t index) {
    struct error error;
    trial->setting.engine.partition = index;
    assert_true(partition_init(&trial->partitions[index], &trial->setting, &error));
}

static void move_partition(struct trial *trial, uint32_t index) {
    struct text plain = {0}, squeezed = {0};
    struct error error;
    assert_true(partition_save(&trial->partitions[index], &plain));
    squeeze(trial->compressor, &plain, &squeezed);
    partition_free(&trial->partitions[index]);
    start_partition(trial, index);
    if (!partition_restore(&trial->partitions[index], &squeezed, &error))
        fail_msg("%s", error.message);
    text_free(&plain);
    text_free(&squeezed);
}

static void deliver(struct trial *trial, uint32_t index) {
    struct partition *partition = &trial->partitions[index];
    struct text squeezed = {0}, message = {0};
    squeeze(trial->compressor, &trial->router.calls[index], &squeezed);
    text_truncate(&trial->router.calls[index], 0);
    parcel_write(&message, &(struct parcel){.life = 1,
                                            .number = trial->batches,
                                            .elapsed = BATCH_TIME,
                                            .bytes = squeezed.bytes,
                                            .length = squeezed.length});
    for (int copies = roll(trial, 10) ? 1 : 2; copies--;)
        partition_take(partition, partition->position + 1, trial->stored_at, &message);
    while (partition_work(partition))
        continue;
    VECTOR_EACH(finding, &partition->news)
        note_version(&trial->found, (*finding)->key, *finding);
    partition_clear_news(partition);
    text_free(&squeezed);
    text_free(&message);
}

static void end_batch(struct trial *trial) {
    text_add(&trial->transcript, "-\n");
    router_settle(&trial->router);
    trial->batches++;
    trial->stored_at += BATCH_TIME;
    for (uint32_t i = 0; i < PARTITIONS; i++) {
        if (!roll(trial, 8))
            move_partition(trial, i);
        deliver(trial, i);
    }
    while (monitor_work(&trial->single, 1000000))
        continue;
    monitor_pass_time(&trial->single, BATCH_TIME);
}

static void set_connected(struct trial *trial, int node, bool connected, bool sent_everything) {
    struct speaker *speaker = &trial->speakers[node];
    if (speaker->connected == connected)
        return;
    speaker->connected = connected;
    struct call call = {connected ? CALL_JOIN : CALL_LEAVE, .who = datum_int(node),
                        .flag = connected ? speaker->numbers : sent_everything};
    text_printf(&trial->transcript, "node %d %s %d\n", node, connected ? "joins" : "leaves",
                call.flag);
    monitor_replay(&trial->single, &call, NULL);
    router_take(&trial->router, &call);
}

static void send_line(struct trial *trial, const char *line) {
    struct arena arena = {0};
    struct event event;
    struct error error;
    text_printf(&trial->transcript, "%s\n", line);
    if (!event_from_json(line, strlen(line), &arena, &event, NULL, &error))
        fail_msg("%s: %s", line, error.message);
    if (!monitor_accept(&trial->single, &event, &error))
        monitor_skip(&trial->single, &event.node, "%s", error.message);
    router_take(&trial->router, &(struct call){CALL_EVENT, .event = &event});
    arena_free(&arena);
}

static void add_step(struct trial *trial, struct text *line) {
    const char *action = roll(trial, 2) ? "Read" : "Write";
    text_printf(line, ",\"action\":\"%s\",\"args\":[%d]", action, roll(trial, 3) - 1);
    if (!roll(trial, 8))
        text_add(line, ",\"guards\":[\"g\"]");
}

static void add_threads_event(struct trial *trial, int *open, int *instance, struct text *line) {
    bool slips = strikes(trial, SLIPS, 15);
    if ((*open != 0) != slips) {
        text_printf(line, ",\"type\":\"release\",\"time\":%" PRId64, trial->time);
        add_step(trial, line);
        if (*open > 1) /* it may leave the instance to its acquire, unless that may be lost */
            *instance = trial->trouble == LOSSES || roll(trial, 2) ? *open - 1 : 0;
        *open = 0;
    } else if (!roll(trial, 3)) {
        text_printf(line, ",\"type\":\"acquire\",\"time\":%" PRId64, trial->time);
        *instance = roll(trial, 2) ? *instance : 0;
        *open = *instance + 1;
    } else {
        text_printf(line, ",\"acquire\":%" PRId64, trial->time);
        if (roll(trial, 12))
            text_printf(line, ",\"release\":%" PRId64, trial->time + 5);
        add_step(trial, line);
    }
}

static void speak(struct trial *trial, int node) {
    static const char *const others[] = {"\"tick\"", "\"init\",\"state\":{}",
                                         "\"sync\",\"state\":{\"value\":1}",
                                         "\"take\",\"guard\":\"g\"", "\"give\",\"guard\":\"g\""};
    struct speaker *speaker = &trial->speakers[node];
    int thread = roll(trial, THREADS), instance = roll(trial, INSTANCES + 1);
    size_t pick = (size_t)roll(trial, 30);
    bool ends = strikes(trial, BREAKS, 40);
    const char *other = ends                         ? "\"end\""
                        : strikes(trial, LOSSES, 40) ? "\"gap\",\"lost\":2"
                        : pick < COUNT_OF(others)    ? others[pick]
                                                     : NULL;
    struct text line = {0};
    trial->time += 10;
    text_printf(&line, "{\"node\":%d", node);
    if (speaker->numbers)
        text_printf(&line, ",\"seq\":%" PRId64, speaker->seq += strikes(trial, LOSSES, 40) ? 3 : 1);
    if (other) {
        text_printf(&line, ",\"type\":%s,\"time\":%" PRId64, other, trial->time);
    } else {
        text_printf(&line, ",\"thread\":%d", thread);
        add_threads_event(trial, &speaker->open[thread], &instance, &line);
    }
    if (instance && !ends && other != others[0])
        text_printf(&line, ",\"instance\":%d", instance);
    text_add_char(&line, '}');
    send_line(trial, line.bytes);
    snprintf(speaker->last_line, sizeof speaker->last_line, "%s", line.bytes);
    if (ends)
        *speaker = (struct speaker){.numbers = speaker->numbers, .connected = true};
    text_free(&line);
}

static void play(struct trial *trial) {
    for (int node = 0; node < NODES; node++) {
        trial->speakers[node].numbers = roll(trial, 3);
        set_connected(trial, node, true, false);
        char tick[64]; /* without one, a partition takes a loss to have begun earlier */
        snprintf(tick, sizeof tick, "{\"node\":%d,\"type\":\"tick\",\"time\":1}", node);
        send_line(trial, tick);
    }
    for (int i = 0; i < EVENTS; i++) {
        int node = roll(trial, NODES);
        const struct speaker *speaker = &trial->speakers[node];
        set_connected(trial, node, true, false);
        if (speaker->seq > 1 && strikes(trial, BREAKS, 10))
            send_line(trial, speaker->last_line);
        speak(trial, node);
        if (strikes(trial, BREAKS, 15))
            set_connected(trial, node, false, roll(trial, 2));
        if (!roll(trial, 6))
            end_batch(trial);
    }
    for (int node = 0; node < NODES; node++) {
        set_connected(trial, node, true, false);
        set_connected(trial, node, false, true);
    }
    for (nanos waited = 0; waited < 2 * LATENESS; waited += BATCH_TIME)
        end_batch(trial);
}

/* Returns how many violations there were to find. */
static size_t run_trial(struct model *model, uint64_t seed, ZSTD_CCtx *compressor) {
    struct trial trial = {.seed = seed * 0x9e3779b97f4a7c15U,
                          .trouble = seed % TROUBLE_COUNT,
                          .compressor = compressor,
                          .setting = {model, engine_default_options(), 10 * SECOND}};
    struct engine_options *options = &trial.setting.engine;
    options->live = options->keep_going = true;
    options->lateness = LATENESS;
    struct error error;
    assert_true(monitor_init(&trial.single, model, options, NULL, &error));
    trial.single.publisher.ledger.listener = note_wanted;
    trial.single.publisher.ledger.context = &trial;
    monitor_pass_time(&trial.single, BATCH_TIME);
    options->partitions = PARTITIONS;
    router_init(&trial.router, PARTITIONS);
    for (uint32_t i = 0; i < PARTITIONS; i++)
        start_partition(&trial, i);

    play(&trial);

    char *wanted = list_open(&trial.wanted), *found = list_open(&trial.found);
    if (strcmp(wanted, found) != 0) {
        fprintf(stderr, "%s\nOne engine:%s\nThe partitions:%s\n", trial.transcript.bytes, wanted,
                found);
        fail_msg("seed %" PRIu64, seed);
    }
    size_t violations = trial.single.publisher.ledger.standing_violations;
    for (uint32_t i = 0; i < PARTITIONS; i++)
        partition_free(&trial.partitions[i]);
    router_free(&trial.router);
    monitor_free(&trial.single);
    text_free(&trial.transcript);
    free(wanted);
    free(found);
    return violations;
}

static void partitions_find_what_one_engine_does(void **state) {
    (void)state;
    struct error error;
    struct model *model =
        model_load(&(struct model_files){.spec = SOURCE_ROOT "/tests/cases/models/Register.tla"},
                   &(struct host){.read_file = read_from_disk}, &error);
    assert_non_null(model);
    const char *soak = getenv("GHOSTLOCK_SOAK");
    uint64_t runs = RUNS * (soak ? strtoull(soak, NULL, 10) : 1), violations = 0;
    ZSTD_CCtx *compressor = ZSTD_createCCtx();
    for (uint64_t seed = 1; seed <= runs; seed++)
        violations += run_trial(model, seed, compressor);
    assert_true(violations > runs);
    ZSTD_freeCCtx(compressor);
    model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(partitions_find_what_one_engine_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
