/* Eight threads insert, remove and look up random keys. They go through a series of sets together,
 * so that there are always empty slots to race for, and begin each by inserting the same key. */
#include "fault.h"
#include "hashset.h"

#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char usage[] =
    "usage: hashset [--sets N] [--calls N] [--keys N] [--fault FAULT]\n"
    "\n"
    "It reports to $GHOSTLOCK_ADDRESS.\n"
    "\n"
    "  --sets N               how many to go through (default: 4)\n"
    "  --calls N              by each thread on each set (default: 100)\n"
    "  --keys N               how many different ones; 64 fit (default: 40)\n"
    "  --fault plain-store    a store stands where the compare-and-swap belongs\n"
    "          move-on        a thread that loses a slot goes on to the next\n"
    "          shared-cursor  every thread is given the first one's cursor\n"
    "          stale-retry    a thread that loses a slot retries without loading it\n";

static const char *const faults[FAULT_COUNT] = {"none", "plain-store", "move-on", "shared-cursor",
                                                "stale-retry"};

enum { THREADS = 8, MOST = 1000000, FIRST_KEY = 7 };

static struct {
    int set_count, calls, keys;
    enum fault fault;
    struct hashset *sets;
    struct cursor cursors[THREADS];
    pthread_barrier_t next_set;
    ghost_node *node;
} run = {.set_count = 4, .calls = 100, .keys = 40};

static int count_from(const char *text) {
    char *end;
    long count = strtol(text, &end, 10);
    if (*end || count < 1 || count > MOST)
        errx(2, "'%s' is not a count from 1 to %d", text, MOST);
    return (int)count;
}

static enum fault fault_named(const char *name) {
    enum fault fault = FAULT_NONE;
    while (strcmp(name, faults[fault]) != 0)
        if (++fault == FAULT_COUNT)
            errx(2, "there is no fault '%s'", name);
    return fault;
}

static bool read_options(int argc, char **argv) {
    static const struct option options[] = {
        {"sets", required_argument, NULL, 's'}, {"calls", required_argument, NULL, 'c'},
        {"keys", required_argument, NULL, 'k'}, {"fault", required_argument, NULL, 'f'},
        {"help", no_argument, NULL, 'h'},       {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 's')
            run.set_count = count_from(optarg);
        else if (option == 'c')
            run.calls = count_from(optarg);
        else if (option == 'k')
            run.keys = count_from(optarg);
        else if (option == 'f')
            run.fault = fault_named(optarg);
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else
            return false;
    }
    return optind == argc;
}

/* The keys are multiples of an even number, so that many have the same first slot. */
static uint32_t random_key(unsigned short random[3]) {
    return 2 * (uint32_t)(1 + nrand48(random) % run.keys);
}

static void *work(void *own_cursor) {
    struct cursor *cursor = own_cursor;
    unsigned short random[3] = {0, 0, (unsigned short)cursor->id};
    ghost_lock *lock = ghost_lock_new(run.node);
    if (run.fault == FAULT_SHARED_CURSOR)
        cursor = run.cursors;
    for (struct hashset *set = run.sets; set < run.sets + run.set_count; set++) {
        pthread_barrier_wait(&run.next_set);
        hashset_apply(set, cursor, lock, INSERT, FIRST_KEY);
        for (int call = 1; call < run.calls; call++) {
            enum operation operation = (enum operation)(nrand48(random) % 3);
            hashset_apply(set, cursor, lock, operation, random_key(random));
        }
    }
    return NULL;
}

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void run_threads(void) {
    pthread_t threads[THREADS];
    pthread_barrier_init(&run.next_set, NULL, THREADS);
    for (int i = 0; i < THREADS; i++) {
        run.cursors[i].id = i + 1;
        errno = pthread_create(&threads[i], NULL, work, &run.cursors[i]);
        if (errno)
            err(1, "cannot start a thread");
    }
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

int main(int argc, char **argv) {
    if (!read_options(argc, argv)) {
        fputs(usage, stderr);
        return 2;
    }
    run.sets = calloc((size_t)run.set_count, sizeof *run.sets);
    if (!run.sets)
        err(1, "cannot make the sets");
    for (int i = 0; i < run.set_count; i++)
        run.sets[i].id = i + 1;
    fault_seed(run.fault, THREADS);
    run.node = ghost_connect(NULL, "hashset", NULL);
    double started = seconds();
    run_threads();
    printf("%lld operations in %.6f s\n", 1LL * THREADS * run.set_count * run.calls,
           seconds() - started);
    ghost_close(run.node);
    free(run.sets);
    return 0;
}
