/* Threads that read and write random keys, each through one member. A request is a section, and a
 * key is an instance. No value is written twice, so a read names the write that it saw. */
#include "gateway.h"

#include <curl/curl.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <ghostlock.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static const char usage[] =
    "usage: etcd_client [OPTION...] PORT...\n"
    "\n"
    "The ports are those of etcd members on 127.0.0.1. It reports to $GHOSTLOCK_ADDRESS.\n"
    "\n"
    "  --threads N     for each member (default: 2)\n"
    "  --requests N    how many each thread must have answered (default: until SIGINT or SIGTERM)\n"
    "  --keys N        (default: 8)\n"
    "  --run N         a part of each key, which must be new to a new monitor (default: 1)\n"
    "  --timeout MS    (default: 1000)\n"
    "  --gets, --puts  make only such requests\n"
    "  --serializable  let a member answer reads from its own copy\n";

enum { MOST_THREADS = 256, MOST_KEYS = 1024, MOST = 1000000000, PAUSE_US = 50000 };
enum request { GET, PUT, SWAP, ANY };

struct client {
    pthread_t thread;
    int port;
    struct gateway *gateway;
    ghost_lock *lock;
    unsigned short random[3];
    int64_t seen[MOST_KEYS]; /* the last value known of each key */
};

static struct {
    int threads, requests, keys, number, timeout_ms;
    int only, serializable;
    atomic_bool stopped;
    atomic_llong answered, last_value;
} run = {2, MOST, 8, 1, 1000, .only = ANY};

static enum outcome get(struct client *self, const char *key, int64_t *seen) {
    ghost_intend(self->lock, "Get");
    ghost_acquire(self->lock);
    enum outcome outcome = gateway_get(self->gateway, key, run.serializable, seen);
    if (outcome == ANSWERED) {
        ghost_arg(self->lock, *seen ? ghost_int(*seen) : ghost_null());
        ghost_release(self->lock, NULL);
    } else {
        ghost_stutter(self->lock);
    }
    return outcome;
}

/* A put, or a swap if `old` is not 0. */
static enum outcome change(struct client *self, const char *key, int64_t old, int64_t *seen) {
    int64_t value = ++run.last_value;
    bool done = true;
    ghost_intend(self->lock, old ? "Swap" : "Put");
    if (old)
        ghost_arg(self->lock, ghost_int(old));
    ghost_arg(self->lock, ghost_int(value));
    ghost_acquire(self->lock);
    enum outcome outcome = old ? gateway_swap(self->gateway, key, old, value, &done)
                               : gateway_put(self->gateway, key, value);
    if (outcome == ANSWERED)
        ghost_release(self->lock, done ? NULL : "Refuse");
    else if (outcome == UNANSWERED)
        ghost_release_unknown(self->lock, NULL);
    else
        ghost_stutter(self->lock);
    *seen = value;
    return outcome;
}

static bool make_request(struct client *self) {
    char key[GATEWAY_LONGEST_KEY + 1];
    long index = nrand48(self->random) % run.keys;
    long request = run.only == ANY ? nrand48(self->random) % ANY : run.only;
    int64_t *seen = &self->seen[index];
    snprintf(key, sizeof key, "ghostlock/%d/%ld", run.number, index);
    ghost_instance(self->lock, ghost_str(key));
    enum outcome outcome = request == GET ? get(self, key, seen)
                                          : change(self, key, request == SWAP ? *seen : 0, seen);
    if (outcome != ANSWERED)
        printf("port %d: a %s was not %s\n", self->port, request == GET ? "read" : "write",
               outcome == NOT_SENT ? "sent" : "answered");
    return outcome == ANSWERED;
}

static void *work(void *client) {
    int answered = 0;
    while (answered < run.requests && !run.stopped) {
        if (make_request(client))
            answered++;
        else
            usleep(PAUSE_US);
    }
    run.answered += answered;
    return NULL;
}

static int up_to(int most, const char *text) {
    char *end;
    long number = strtol(text, &end, 10);
    if (*end || number < 1 || number > most)
        errx(2, "'%s' is not a number from 1 to %d", text, most);
    return (int)number;
}

static bool read_options(int argc, char **argv) {
    static const struct option options[] = {{"threads", required_argument, NULL, 't'},
                                            {"requests", required_argument, NULL, 'n'},
                                            {"keys", required_argument, NULL, 'k'},
                                            {"run", required_argument, NULL, 'r'},
                                            {"timeout", required_argument, NULL, 'w'},
                                            {"gets", no_argument, &run.only, GET},
                                            {"puts", no_argument, &run.only, PUT},
                                            {"serializable", no_argument, &run.serializable, 1},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 't')
            run.threads = up_to(MOST_THREADS, optarg);
        else if (option == 'n')
            run.requests = up_to(MOST, optarg);
        else if (option == 'k')
            run.keys = up_to(MOST_KEYS, optarg);
        else if (option == 'r')
            run.number = up_to(MOST, optarg);
        else if (option == 'w')
            run.timeout_ms = up_to(MOST, optarg);
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else if (option)
            return false;
    }
    return optind < argc;
}

static void run_clients(ghost_node *node, char **ports, int members) {
    int count = members * run.threads;
    struct client *clients = calloc((size_t)count, sizeof *clients);
    if (!clients)
        errx(1, "out of memory");
    for (int i = 0; i < count; i++)
        clients[i].port = up_to(UINT16_MAX, ports[i % members]);
    for (struct client *client = clients; client < clients + count; client++) {
        client->gateway = gateway_open(client->port, run.timeout_ms);
        client->lock = ghost_lock_new(node);
        client->random[2] = (unsigned short)(client - clients);
        errno = pthread_create(&client->thread, NULL, work, client);
        if (errno)
            err(1, "cannot start a thread");
    }
    for (int i = 0; i < count; i++) {
        pthread_join(clients[i].thread, NULL);
        gateway_close(clients[i].gateway);
    }
    free(clients);
}

static void stop(int signal_number) {
    (void)signal_number;
    run.stopped = true;
}

int main(int argc, char **argv) {
    struct timespec from, to;
    if (!read_options(argc, argv)) {
        fputs(usage, stderr);
        return 2;
    }
    setlinebuf(stdout);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = stop}, NULL);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = stop}, NULL);
    curl_global_init(CURL_GLOBAL_DEFAULT);
    run.last_value = (long long)getpid() * MOST;
    ghost_node *node = ghost_connect(NULL, NULL, NULL);
    clock_gettime(CLOCK_MONOTONIC, &from);
    run_clients(node, argv + optind, argc - optind);
    clock_gettime(CLOCK_MONOTONIC, &to);
    printf("%lld operations in %.6f s\n", (long long)run.answered,
           (double)(to.tv_sec - from.tv_sec) + (double)(to.tv_nsec - from.tv_nsec) / 1e9);
    ghost_close(node);
    curl_global_cleanup();
    return 0;
}
