/* Sends random requests to a memcached server from many connections, each with its thread. */
#include "session.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

static const char usage[] =
    "usage: memcached_client --port N [OPTION]...\n"
    "\n"
    "It reports to $GHOSTLOCK_ADDRESS. A connection ends at its first unanswered request.\n"
    "\n"
    "  --port N         the server's, on 127.0.0.1\n"
    "  --connections N  (default: 32)\n"
    "  --requests N     on each connection (default: 1000)\n"
    "  --keys N         (default: 64)\n"
    "  --run N          a part of each key, so that they are new (default: the time)\n"
    "  --timeout MS     for a response (default: 10000)\n"
    "  --basic          only get, set and delete, without add and incr\n";

enum { MAX_CONNECTIONS = 1000 };

struct plan {
    int64_t port, connections, requests, keys, run, timeout_ms;
    bool basic;
};

struct client {
    const struct plan *plan;
    struct session session;
    pthread_t thread;
    int64_t number, answered;
};

static _Noreturn void refuse(void) {
    fputs(usage, stderr);
    exit(2);
}

static int64_t number_up_to(int64_t most) {
    char *junk;
    int64_t number = strtoll(optarg, &junk, 10);
    if (*junk || number < 1 || number > most)
        refuse();
    return number;
}

static void read_options(int argc, char **argv, struct plan *plan) {
    static const struct option options[] = {{"port", required_argument, NULL, 'p'},
                                            {"connections", required_argument, NULL, 'c'},
                                            {"requests", required_argument, NULL, 'n'},
                                            {"keys", required_argument, NULL, 'k'},
                                            {"run", required_argument, NULL, 'r'},
                                            {"timeout", required_argument, NULL, 't'},
                                            {"basic", no_argument, NULL, 'b'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 'p')
            plan->port = number_up_to(UINT16_MAX);
        else if (option == 'c')
            plan->connections = number_up_to(MAX_CONNECTIONS);
        else if (option == 'n')
            plan->requests = number_up_to(INT32_MAX);
        else if (option == 'k')
            plan->keys = number_up_to(INT32_MAX);
        else if (option == 'r')
            plan->run = number_up_to(INT64_MAX);
        else if (option == 't')
            plan->timeout_ms = number_up_to(INT32_MAX);
        else if (option == 'b')
            plan->basic = true;
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else
            refuse();
    }
    if (optind < argc || !plan->port)
        refuse();
}

static bool request(struct client *client, unsigned *seed) {
    const struct plan *plan = client->plan;
    char key[64];
    snprintf(key, sizeof key, "run%" PRId64 ":%" PRId64, plan->run, rand_r(seed) % plan->keys);
    /* No two requests store the same value, and increments seldom make one into another. */
    int64_t value = (client->answered * MAX_CONNECTIONS + client->number) * 1000;
    switch (rand_r(seed) % (plan->basic ? 8 : 10)) {
    case 0:
    case 1:
        return session_set(&client->session, key, value);
    case 2:
        return session_delete(&client->session, key);
    case 8:
        return session_add(&client->session, key, value);
    case 9:
        return session_increment(&client->session, key);
    default:
        return session_get(&client->session, key);
    }
}

static void *work(void *argument) {
    struct client *client = argument;
    unsigned seed = (unsigned)client->number;
    while (client->answered < client->plan->requests && request(client, &seed))
        client->answered++;
    session_close(&client->session);
    return NULL;
}

static void start(struct client *client, ghost_node *node) {
    const struct plan *plan = client->plan;
    if (!session_open(&client->session, (uint16_t)plan->port, (int)plan->timeout_ms, node) ||
        (errno = pthread_create(&client->thread, NULL, work, client))) {
        perror("memcached_client");
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    static struct client clients[MAX_CONNECTIONS];
    static struct plan plan = {
        .connections = 32, .requests = 1000, .keys = 64, .timeout_ms = 10000};
    plan.run = time(NULL);
    read_options(argc, argv, &plan);
    signal(SIGPIPE, SIG_IGN);
    ghost_node *node = ghost_connect(NULL, "client", NULL);
    double started = now();
    for (int i = 0; i < plan.connections; i++) {
        clients[i] = (struct client){.plan = &plan, .number = i + 1};
        start(&clients[i], node);
    }
    int64_t answered = 0;
    for (int i = 0; i < plan.connections; i++) {
        pthread_join(clients[i].thread, NULL);
        answered += clients[i].answered;
    }
    printf("%" PRId64 " operations in %.6f s\n", answered, now() - started);
    ghost_close(node);
    return answered < plan.connections * plan.requests;
}
