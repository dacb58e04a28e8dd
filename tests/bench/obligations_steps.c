/* What obligations cost for each step, in processor time, and in memory.
 *
 *   obligations_steps [STEPS [jobs|ping-pong]]
 *
 * Jobs are submitted and finished, oldest first, with 100 and with 100,000 pending. Then ping-pong
 * runs with its three formulas. It fails unless the larger backlog runs at least half as fast as
 * the smaller, and the memory for it is given back once it is met. */
#include "disk.h"
#include "obligations/obligations.h"
#include "value/storage.h"

#include <malloc.h>
#include <stdio.h>
#include <time.h>

#define MODELS SOURCE_ROOT "/tests/cases/models/"

enum { BATCH = 32, FEW = 100, MANY = 100000 };

struct prepared {
    struct step_fields fields;
    struct datum argument;
    struct settled_step settled;
};

/* The model takes a batch of steps and then the obligations do, so that each can be timed. */
struct run {
    struct model *model;
    struct obligation_set *set;
    struct obligations *obligations;
    struct ledger ledger;
    struct state *state;
    struct prepared batch[BATCH];
    size_t count;
    nanos now, in_obligations;
};

static _Noreturn void stop(const char *message) {
    fprintf(stderr, "obligations_steps: %s\n", message);
    exit(2);
}

static nanos processor_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static void refuse_finding(void *context, struct finding *finding) {
    (void)context;
    stop(finding->message);
}

static struct successor apply(struct run *run, enum step_kind kind,
                              const struct step_fields *fields, struct step **step) {
    struct error error = {"the step does not fit"};
    successor_list successors = {0};
    *step = step_prepare(run->model, kind, fields, false, &error);
    if (!*step || step_apply(*step, run->state, &successors, &error) || successors.count != 1)
        stop(error.message);
    struct successor successor = successors.items[0];
    vector_free(&successors);
    return successor;
}

static void begin(struct run *run, const char *spec, const char *monitor) {
    static const struct host host = {.read_file = read_from_disk};
    static const struct datum instance = {0};
    struct error error;
    *run = (struct run){.ledger.listener = refuse_finding};
    run->model = model_load(&(struct model_files){.spec = spec, .monitor = monitor}, &host, &error);
    run->set = run->model ? obligation_set_new(run->model, 60 * SECOND, &error) : NULL;
    if (!run->set)
        stop(error.message);
    struct step *init;
    struct step_fields nothing = {0};
    run->state = apply(run, STEP_INIT, &nothing, &init).state;
    step_free(init);
    struct obligations_setting setting = {.ledger = &run->ledger, .instance = &instance};
    run->obligations = obligations_new(run->set, &setting, run->state, 0);
}

static void flush(struct run *run) {
    nanos start = processor_time();
    for (size_t i = 0; i < run->count; i++)
        obligations_step(run->obligations, &run->batch[i].settled);
    run->in_obligations += processor_time() - start;
    for (size_t i = 0; i < run->count; i++) {
        state_release(run->batch[i].settled.before);
        step_free(run->batch[i].settled.step);
    }
    run->count = 0;
}

/* A negative argument is none. */
static void take(struct run *run, const char *action, int64_t argument) {
    struct prepared *next = &run->batch[run->count++];
    next->argument = datum_int(argument);
    next->fields = (struct step_fields){.action = datum_literal(action)};
    if (argument >= 0)
        next->fields.args = (struct datum){DATUM_ARRAY, 1, .items = &next->argument};
    struct step *step;
    struct successor successor = apply(run, STEP_SECTION, &next->fields, &step);
    next->settled = (struct settled_step){run->state,        successor.state, step,
                                          &next->fields,     successor.route, .counts = true,
                                          .time = ++run->now};
    run->state = successor.state;
    if (run->count == BATCH)
        flush(run);
}

static size_t heap_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/* Returns the bytes that the obligations held. */
static size_t end(struct run *run) {
    flush(run);
    size_t before = heap_in_use();
    obligations_free(run->obligations);
    size_t held = before - heap_in_use();
    obligation_set_free(run->set);
    state_release(run->state);
    model_free(run->model);
    return held;
}

static void begin_jobs(struct run *run, int64_t pending) {
    begin(run, MODELS "Jobs.tla", MODELS "JobsTimed.mon");
    for (int64_t job = 0; job < pending; job++)
        take(run, "Submit", job);
    flush(run);
    run->in_obligations = 0;
}

static double report(const char *work, struct run *run, nanos start, int64_t steps) {
    flush(run);
    double alone = (double)run->in_obligations / (double)steps;
    printf("%-24s %7.0f ns a step in obligations, %7.0f ns with the model\n", work, alone,
           (double)(processor_time() - start) / (double)steps);
    return alone;
}

static double time_jobs(struct run *run, const char *work, int64_t pending, int64_t steps,
                        size_t *held) {
    begin_jobs(run, pending);
    nanos start = processor_time();
    for (int64_t job = 0; job < steps / 2; job++) {
        take(run, "Submit", pending + job);
        take(run, "Finish", job);
    }
    double each = report(work, run, start, steps);
    *held = end(run);
    return each;
}

static size_t held_once_met(struct run *run) {
    begin_jobs(run, MANY);
    for (int64_t job = 0; job < MANY; job++)
        take(run, "Finish", job);
    return end(run);
}

static void time_ping_pong(struct run *run, int64_t steps) {
    begin(run, MODELS "PingPong.tla", MODELS "PingPongLive.mon");
    nanos start = processor_time();
    for (int64_t round = 0; round < steps / 4; round++) {
        take(run, "ASend", -1);
        take(run, "BRecv", -1);
        take(run, "BSend", round % 1000);
        take(run, "ARecv", -1);
    }
    report("ping-pong", run, start, steps);
    end(run);
}

static bool jobs_meet_the_bar(struct run *run, int64_t steps) {
    size_t held_by_few, held_by_many;
    double few = time_jobs(run, "100 jobs pending", FEW, steps, &held_by_few);
    double many = time_jobs(run, "100,000 jobs pending", MANY, steps, &held_by_many);
    size_t left = held_once_met(run);
    printf("speed with 100,000 pending: %.2f of that with 100\n", few / many);
    printf("bytes held: %zu with 100 pending, %zu with 100,000, %zu once those are met\n",
           held_by_few, held_by_many, left);
    return many <= 2 * few && left <= held_by_many / 100;
}

int main(int count, char **arguments) {
    int64_t steps = count > 1 ? strtoll(arguments[1], NULL, 10) : 1000000;
    bool runs_jobs = count < 3 || strcmp(arguments[2], "jobs") == 0;
    bool runs_ping_pong = count < 3 || strcmp(arguments[2], "ping-pong") == 0;
    if (steps < 4 || steps > SECOND || !(runs_jobs || runs_ping_pong))
        stop("usage: obligations_steps [STEPS [jobs|ping-pong]], with 4 to 1000000000 steps");
    struct run *run = must_alloc(sizeof *run);
    bool is_met = !runs_jobs || jobs_meet_the_bar(run, steps);
    if (runs_ping_pong)
        time_ping_pong(run, steps);
    free(run);
    nursery_free();
    return !is_met;
}
