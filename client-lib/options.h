/* What ghost_connect was told, by its arguments and by the environment. */
#pragma once

#include "report.h"

#include <limits.h>
#include <stdint.h>

enum scheme { SCHEME_UNIX, SCHEME_TCP, SCHEME_TLS, SCHEME_FILE };

enum {
    NAME_SIZE = 256,
    LEAST_BUFFER = 4 << 10,
    LEAST_JOURNAL = 256 << 10,
    LARGEST_BUFFER = 1 << 30,
};

struct options {
    char name[NAME_SIZE];
    char address[PATH_MAX];
    enum scheme scheme;
    char place[PATH_MAX]; /* a path or a host */
    char port[8];

    /* Each is empty if not given. */
    char spool[PATH_MAX], token_file[PATH_MAX], ca_file[PATH_MAX], server_name[NAME_SIZE];
    uint64_t buffer, journal; /* powers of two */
    uint64_t close_ms;
    bool wait;
};

/* `name` and `list` may be NULL. The name is set even on failure. */
bool options_read(struct options *options, const char *address, const char *name, const char *list,
                  struct trouble *trouble);
