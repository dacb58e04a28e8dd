/* Starts the two nodes. This process is B, and its child is A. */
#include "pingpong.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const char usage[] =
    "usage: pingpong [--to ADDRESS] [--rounds N] [--loss PERCENT] [--seed N] [--fault FAULT]\n"
    "\n"
    "  --to ADDRESS    where the nodes report (default: $GHOSTLOCK_ADDRESS)\n"
    "  --rounds N      how many numbers A wants answered (default: 25000)\n"
    "  --loss PERCENT  how many messages each channel loses (default: 1)\n"
    "  --seed N        which ones (default: 1)\n"
    "  --fault stale   A counts a stale answer\n"
    "          guard   B takes A's guard\n"
    "          stall   B hangs outside its section, until SIGUSR1\n"
    "          outage  every request is lost, until SIGUSR1\n";

/* This program exists to be checked, so it would rather wait than drop an event. */
static const char client_options[] = "wait=on,close_ms=30000";

struct settings {
    const char *address;
    int64_t loss, seed;
};

static struct plan plan = {.rounds = 25000};
static volatile sig_atomic_t node_a;

static void on_signal(int number) {
    if (number == SIGUSR1)
        plan.recovered = true;
    else
        plan.stopping = true;
    if (node_a > 0 && number != SIGCHLD)
        kill(node_a, number);
}

static void catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGUSR1, SIGCHLD};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART | SA_NOCLDSTOP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        sigaction(numbers[i], &action, NULL);
}

static bool read_number(const char *text, int64_t most, int64_t *number) {
    char *end;
    *number = strtoll(text, &end, 10);
    return *text && !*end && *number >= 0 && *number <= most;
}

static bool read_fault(const char *text) {
    static const char *const names[FAULT_COUNT] = {"none", "stale", "guard", "stall", "outage"};
    for (plan.fault = FAULT_NONE; plan.fault < FAULT_COUNT; plan.fault++)
        if (!strcmp(text, names[plan.fault]))
            return true;
    return false;
}

static bool read_option(int option, struct settings *settings) {
    switch (option) {
    case 't':
        settings->address = optarg;
        return true;
    case 'r':
        return read_number(optarg, INT64_MAX, &plan.rounds);
    case 'l':
        return read_number(optarg, 100, &settings->loss);
    case 's':
        return read_number(optarg, UINT32_MAX, &settings->seed);
    case 'f':
        return read_fault(optarg);
    case 'h':
        fputs(usage, stdout);
        exit(0);
    default:
        return false;
    }
}

static bool read_options(int argc, char **argv, struct settings *settings) {
    static const struct option options[] = {{"to", required_argument, NULL, 't'},
                                            {"rounds", required_argument, NULL, 'r'},
                                            {"loss", required_argument, NULL, 'l'},
                                            {"seed", required_argument, NULL, 's'},
                                            {"fault", required_argument, NULL, 'f'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;)
        if (!read_option(option, settings))
            return false;
    return optind == argc;
}

static int be_node_a(const char *address, struct channel *channel, pid_t node_b) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != node_b) /* it died too early for the line above */
        return 1;
    ghost_node *node = ghost_connect(address, "a", client_options);
    printf("a: %" PRId64 " rounds answered\n", run_node_a(node, channel, &plan));
    /* Closing waits for the daemon. If B ran on meanwhile, A's requests would be overdue. */
    kill(node_b, SIGTERM);
    ghost_close(node);
    return 0;
}

static int be_node_b(const char *address, struct channel *channel) {
    ghost_node *node = ghost_connect(address, "b", client_options);
    run_node_b(node, channel, &plan);
    ghost_close(node);
    int status;
    return wait(&status) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 1;
}

int main(int argc, char **argv) {
    struct settings settings = {.loss = 1, .seed = 1};
    struct channel ends[2];
    if (!read_options(argc, argv, &settings)) {
        fputs(usage, stderr);
        return 2;
    }
    catch_signals();
    pid_t node_b = getpid();
    if (!channel_pair(ends, (double)settings.loss / 100, (unsigned)settings.seed) ||
        (node_a = fork()) < 0) {
        perror("pingpong");
        return 1;
    }
    return node_a ? be_node_b(settings.address, &ends[1])
                  : be_node_a(settings.address, &ends[0], node_b);
}
