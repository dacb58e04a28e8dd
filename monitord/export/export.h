/* Writes a trace on which `check` shows a stored finding again. It tries small selections of the
 * stored events first, checks each with the stored model, and keeps the first that does. */
#pragma once

#include "base/host.h"
#include "store/sql.h"

#include <stdio.h>

struct export_request {
    sqlite3 *db;
    uint64_t id;
    bool as_itf;
    const struct host *host; /* its `interrupted` ends the trying */
    FILE *stream;
};

/* The error has words for all but the first. */
enum export_outcome {
    EXPORT_SAME,
    EXPORT_NEAR,     /* the finding shows, but not just as it is stored */
    EXPORT_UNPROVED, /* the events are written, but were not seen to give the finding */
    EXPORT_FAILED,   /* nothing is written */
};

enum export_outcome export_finding(const struct export_request *request, struct error *error);
