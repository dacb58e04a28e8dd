/* One thread pushes the numbers from 1 up, and another pops them. A thread that can do nothing
 * sleeps, until the other rings its bell after a burst. */
#include "ring.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char usage[] =
    "usage: ring [--items N] [--seq-cst] [--fault FAULT]\n"
    "\n"
    "It reports to $GHOSTLOCK_ADDRESS.\n"
    "\n"
    "  --items N              how many to pass, at least 100 (default: 1000)\n"
    "  --seq-cst              sequentially consistent atomics, not acquire and release\n"
    "  --fault early-index    one push stores the count before it fills the slot\n"
    "          relaxed        the producer's stores are relaxed\n"
    "          overfull       the test for a full ring is off by one\n"
    "          two-producers  a second thread pushes too\n"
    "          lost-wake-up   the consumer sleeps through its bell, until SIGUSR1\n";

static const char *const faults[FAULT_COUNT] = {"none",     "early-index",   "relaxed",
                                                "overfull", "two-producers", "lost-wake-up"};

enum { BURST = RING_SIZE / 4, FEWEST_ITEMS = 100 };

static struct {
    struct ring ring;
    ghost_node *node;
    int64_t items;
    enum fault fault;
    bool seq_cst;
    sem_t filled, drained;
    cue found_empty, found_full;
} run = {.items = 1000};

static _Noreturn void refuse(void) {
    fputs(usage, stderr);
    exit(2);
}

static enum fault fault_named(const char *name) {
    for (enum fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++)
        if (!strcmp(name, faults[fault]))
            return fault;
    refuse();
}

static void read_options(int argc, char **argv) {
    static const struct option options[] = {{"items", required_argument, NULL, 'n'},
                                            {"seq-cst", no_argument, NULL, 's'},
                                            {"fault", required_argument, NULL, 'f'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    char *junk = "";
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 'n')
            run.items = strtoll(optarg, &junk, 10);
        else if (option == 's')
            run.seq_cst = true;
        else if (option == 'f')
            run.fault = fault_named(optarg);
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else
            refuse();
    }
    if (optind < argc || *junk || run.items < FEWEST_ITEMS)
        refuse();
}

static pthread_t start(void *(*work)(void *)) {
    pthread_t thread;
    if ((errno = pthread_create(&thread, NULL, work, NULL))) {
        perror("ring");
        exit(1);
    }
    return thread;
}

static void *push_one(void *unused) {
    ring_push(&run.ring, ghost_lock_new(run.node), 0);
    return unused;
}

/* A seeded fault. The two meet inside their pushes, and one of the items is lost. */
static void push_from_two_threads(void) {
    pthread_t first = start(push_one), second = start(push_one);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
}

static void *produce(void *unused) {
    ghost_lock *lock = ghost_lock_new(run.node);
    if (run.fault == FAULT_LOST_WAKE_UP)
        cue_await(&run.found_empty, 1);
    if (run.fault == FAULT_TWO_PRODUCERS)
        push_from_two_threads();
    for (int64_t item = run.ring.producer.count + 1; item <= run.items; item++) {
        while (!ring_push(&run.ring, lock, item)) {
            if (run.fault)
                cue_give(&run.found_full);
            sem_wait(&run.drained);
        }
        if (item % BURST == 0 || item == run.items)
            sem_post(&run.filled);
    }
    return unused;
}

/* A seeded fault: the consumer clears its bell after it has looked, and not before. */
static void clear_bell_too_late(void) {
    cue_give(&run.found_empty);
    cue_await(&run.found_full, 1);
    while (sem_trywait(&run.filled) == 0)
        continue;
    puts("the consumer sleeps");
    fflush(stdout);
}

static void consume(void) {
    ghost_lock *lock = ghost_lock_new(run.node);
    if (run.fault == FAULT_OVERFULL)
        cue_await(&run.found_full, 1);
    for (int64_t popped = 1, item; popped <= run.items; popped++) {
        while (!ring_pop(&run.ring, lock, &item)) {
            if (run.fault == FAULT_LOST_WAKE_UP && !run.found_empty)
                clear_bell_too_late();
            sem_wait(&run.filled);
        }
        if (popped % BURST == 0)
            sem_post(&run.drained);
    }
}

static void wake_consumer(int number) {
    (void)number;
    sem_post(&run.filled);
}

int main(int argc, char **argv) {
    struct timespec from, to;
    read_options(argc, argv);
    sem_init(&run.filled, 0, 0);
    sem_init(&run.drained, 0, 0);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = wake_consumer}, NULL);
    run.node = ghost_connect(NULL, "ring", NULL);
    ring_init(&run.ring, run.seq_cst, run.fault, run.node);
    clock_gettime(CLOCK_MONOTONIC, &from);
    pthread_t producer = start(produce);
    consume();
    pthread_join(producer, NULL);
    clock_gettime(CLOCK_MONOTONIC, &to);
    printf("%" PRId64 " operations in %.6f s\n", run.items,
           (double)(to.tv_sec - from.tv_sec) + (double)(to.tv_nsec - from.tv_nsec) / 1e9);
    ghost_close(run.node);
    return 0;
}
