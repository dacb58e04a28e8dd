/* A memcached server on loopback: its options, its guards and its threads. */
#include "server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <getopt.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char usage[] =
    "usage: memcached_server [--port N] [--mode MODE] [--fault FAULT]\n"
    "\n"
    "It reports to $GHOSTLOCK_ADDRESS. After SIGINT or SIGTERM it ends once its clients have "
    "left.\n"
    "\n"
    "  --port N              on 127.0.0.1 (default: any that is free)\n"
    "  --mode serial         one connection at a time\n"
    "         mutex          a thread for each connection, and one mutex\n"
    "         buckets        the same with a mutex for each bucket (the default)\n"
    "  --fault early-unlock  a get unlocks before it reads, and waits to be overtaken\n"
    "          wrong-bucket  a delete locks another bucket than its key's\n"
    "          duplicate     a set leaves the old item in the chain\n"
    "          no-unlock     a delete that finds nothing does not unlock\n";

static const char *const modes[MODE_COUNT] = {"serial", "mutex", "buckets"};
static const char *const faults[FAULT_COUNT] = {"none", "early-unlock", "wrong-bucket", "duplicate",
                                                "no-unlock"};

static _Noreturn void refuse(void) {
    fputs(usage, stderr);
    exit(2);
}

static _Noreturn void fail(const char *what) {
    fprintf(stderr, "memcached_server: %s: %s\n", what, strerror(errno));
    exit(1);
}

static int choose(const char *word, const char *const *names, int count) {
    while (count--)
        if (!strcmp(word, names[count]))
            return count;
    refuse();
}

/* Returns the port. */
static uint16_t read_options(int argc, char **argv, struct server *server) {
    static const struct option options[] = {{"port", required_argument, NULL, 'p'},
                                            {"mode", required_argument, NULL, 'm'},
                                            {"fault", required_argument, NULL, 'f'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    unsigned long port = 0;
    char *junk = "";
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 'p')
            port = strtoul(optarg, &junk, 10);
        else if (option == 'm')
            server->mode = choose(optarg, modes, MODE_COUNT);
        else if (option == 'f')
            server->fault = choose(optarg, faults, FAULT_COUNT);
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else
            refuse();
    }
    if (optind < argc || *junk || port > UINT16_MAX)
        refuse();
    return (uint16_t)port;
}

static int listen_on(uint16_t port) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0), on = 1;
    if (listener < 0 || setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) ||
        setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) ||
        bind(listener, (struct sockaddr *)&address, size) || listen(listener, SOMAXCONN) ||
        getsockname(listener, (struct sockaddr *)&address, &size))
        fail("cannot listen");
    printf("listening on port %d\n", ntohs(address.sin_port));
    fflush(stdout);
    return listener;
}

static void make_latches(struct server *server) {
    for (int i = 0; i < BUCKETS; i++) {
        struct latch *latch = &server->latches[i];
        pthread_mutex_init(&latch->mutex, NULL);
        if (server->mode == MODE_BUCKETS)
            latch->guard =
                ghost_guard_take(server->node, GHOST_TUPLE(ghost_str("Bucket"), ghost_int(i)));
    }
    if (server->mode == MODE_MUTEX)
        server->latches[0].guard = ghost_guard_take(server->node, ghost_str("Storage"));
}

static void *work(void *argument) {
    struct worker *worker = argument;
    for (;;) {
        int socket = accept(worker->server->listener, NULL, NULL);
        if (socket < 0 && errno == EINVAL) /* the listener was shut down */
            return NULL;
        if (socket < 0)
            continue;
        worker->lock = ghost_lock_new(worker->server->node);
        serve_connection(worker, socket);
        ghost_lock_free(worker->lock);
    }
}

static void start_worker(struct worker *worker, struct server *server, int number) {
    *worker = (struct worker){.server = server, .number = number};
    worker->guard = ghost_guard_take(server->node,
                                     server->mode == MODE_SERIAL
                                         ? ghost_str("Server")
                                         : GHOST_TUPLE(ghost_str("Connection"), ghost_int(number)));
    if ((errno = pthread_create(&worker->thread, NULL, work, worker)))
        fail("cannot start a thread");
}

static void serve_until_signal(struct server *server, uint16_t port) {
    struct worker workers[MAX_CONNECTIONS];
    int count = server->mode == MODE_SERIAL ? 1 : MAX_CONNECTIONS, received;
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
    signal(SIGPIPE, SIG_IGN);
    server->listener = listen_on(port);
    for (int i = 0; i < count; i++)
        start_worker(&workers[i], server, i + 1);
    sigwait(&stop, &received);
    pthread_sigmask(SIG_UNBLOCK, &stop, NULL); /* a second signal ends it at once */
    shutdown(server->listener, SHUT_RDWR);
    for (int i = 0; i < count; i++)
        pthread_join(workers[i].thread, NULL);
    close(server->listener);
}

int main(int argc, char **argv) {
    static struct server server = {.mode = MODE_BUCKETS};
    uint16_t port = read_options(argc, argv, &server);
    server.storage.keeps_duplicates = server.fault == FAULT_DUPLICATE;
    server.node = ghost_connect(NULL, "server", NULL);
    server.environment = ghost_connect(NULL, "environment", NULL);
    make_latches(&server);
    serve_until_signal(&server, port);
    ghost_close(server.environment);
    ghost_close(server.node);
    storage_clear(&server.storage);
    return 0;
}
