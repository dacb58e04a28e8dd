/* The options, and one process's start: its disk, its socket and its node. */
#include "disk.h"
#include "paxos.h"

#include <err.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static const char usage[] =
    "usage: paxos acceptor ID FOLDER [--port PORT] [OPTION...]\n"
    "       paxos proposer ID FOLDER PORT PORT PORT [--decrees N] [OPTION...]\n"
    "\n"
    "Acceptors are 1 to 3, and proposers 1 to 9. A process keeps its state and its spool in\n"
    "FOLDER, and reports to $GHOSTLOCK_ADDRESS.\n"
    "\n"
    "  --port PORT             on 127.0.0.1 (default: a free one, which is printed)\n"
    "  --decrees N             the last decree to decide (default: 100)\n"
    "  --loss, --duplication, --reordering PERCENT    of what this process sends (default: 0)\n"
    "  --verbose               print each promise, vote and decision\n"
    "  --fault forget-promise  an acceptor recovers its votes, but not its promises\n"
    "          own-value       a proposer ignores the votes that it is told of\n"
    "          count-replies   a proposer counts replies, not acceptors\n"
    "          shared-ballots  a proposer leaves its id out of its ballots\n"
    "          no-timeout      a proposer waits for ever for replies\n";

static const char *const faults[FAULT_COUNT] = {"none",          "forget-promise", "own-value",
                                                "count-replies", "shared-ballots", "no-timeout"};

static _Noreturn void refuse(void) {
    fputs(usage, stderr);
    exit(2);
}

static int number(const char *text, int least, int most) {
    char *end;
    long value = strtol(text, &end, 10);
    if (end == text || *end || value < least || value > most)
        errx(2, "'%s' is not a number from %d to %d", text, least, most);
    return (int)value;
}

static enum fault fault_named(const char *name) {
    for (enum fault fault = FAULT_NONE; fault < FAULT_COUNT; fault++)
        if (!strcmp(name, faults[fault]))
            return fault;
    errx(2, "there is no fault '%s'", name);
}

static void read_options(int argc, char **argv, struct process *self, int *decrees) {
    static const struct option options[] = {{"port", required_argument, NULL, 'p'},
                                            {"decrees", required_argument, NULL, 'n'},
                                            {"loss", required_argument, NULL, 'l'},
                                            {"duplication", required_argument, NULL, 'd'},
                                            {"reordering", required_argument, NULL, 'r'},
                                            {"fault", required_argument, NULL, 'f'},
                                            {"verbose", no_argument, NULL, 'v'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    for (int option; (option = getopt_long(argc, argv, "", options, NULL)) != -1;) {
        if (option == 'p')
            self->network.port = (uint16_t)number(optarg, 0, UINT16_MAX);
        else if (option == 'n')
            *decrees = number(optarg, 1, MOST_DECREES);
        else if (option == 'l')
            self->network.loss = number(optarg, 0, 100);
        else if (option == 'd')
            self->network.duplication = number(optarg, 0, 100);
        else if (option == 'r')
            self->network.reordering = number(optarg, 0, 100);
        else if (option == 'f')
            self->fault = fault_named(optarg);
        else if (option == 'v')
            self->verbose = true;
        else if (option == 'h')
            exit(fputs(usage, stdout) < 0);
        else
            refuse();
    }
}

/* The spool keeps what a killed process had not yet sent, and its next run sends that. */
static ghost_node *start(struct process *self, const char *role, const char *folder) {
    char name[32], path[PATH_MAX], options[PATH_MAX];
    snprintf(name, sizeof name, "%s%d", role, self->id);
    snprintf(path, sizeof path, "%s/%s.state", folder, name);
    snprintf(options, sizeof options, "spool=%s/%s.spool,journal=4m", folder, name);
    self->disk = disk_open(path);
    self->network.random[1] = (unsigned short)role[0];
    self->network.random[2] = (unsigned short)self->id;
    if (!network_open(&self->network))
        err(1, "port %d", self->network.port);
    ghost_node *node = ghost_connect(NULL, name, options);
    self->lock = ghost_lock_new(node);
    printf("%s is on port %d\n", name, self->network.port);
    return node;
}

static void propose(struct process *self, char **ports, int decrees) {
    uint16_t acceptors[ACCEPTORS];
    struct timespec from, to;
    for (int i = 0; i < ACCEPTORS; i++)
        acceptors[i] = (uint16_t)number(ports[i], 1, UINT16_MAX);
    clock_gettime(CLOCK_MONOTONIC, &from);
    int64_t learned = proposer_run(self, acceptors, decrees);
    clock_gettime(CLOCK_MONOTONIC, &to);
    printf("%" PRId64 " operations in %.6f s\n", learned,
           (double)(to.tv_sec - from.tv_sec) + (double)(to.tv_nsec - from.tv_nsec) / 1e9);
}

int main(int argc, char **argv) {
    struct process self = {0};
    int decrees = 100;
    setlinebuf(stdout);
    read_options(argc, argv, &self, &decrees);
    char **words = argv + optind;
    bool accepts = argc - optind == 3 && !strcmp(words[0], "acceptor");
    if (!accepts && (argc - optind != 3 + ACCEPTORS || strcmp(words[0], "proposer") != 0))
        refuse();
    self.id = number(words[1], 1, accepts ? ACCEPTORS : MOST_PROPOSERS);
    ghost_node *node = start(&self, words[0], words[2]);
    if (accepts)
        acceptor_run(&self);
    else
        propose(&self, words + 3, decrees);
    ghost_close(node);
    return 0;
}
