/* What alerts keep in the database, and ask of it. */
#pragma once

#include "event/datum.h"
#include "store/sql.h"

/* `outboxes` is a JSON object with the new contents of some, by name; or NULL. */
bool outbox_write(sqlite3 *db, const char *outboxes, struct error *error);
/* A null datum if there is none of that name. */
bool outbox_read(sqlite3 *db, const char *name, struct arena *arena, struct datum *saved,
                 struct error *error);

/* Start with {.db, .run}. */
struct outbox_reading {
    sqlite3 *db;
    int64_t run;
    int64_t revision; /* of the last change seen */
};

/* Takes the fields of an open finding that alerts tell, with `acknowledged` and
 * `alerted_elsewhere`. The datum lasts only for the call. */
typedef void open_finding_taker(void *context, const struct datum *finding);

/* The run's open findings, in order of id. */
bool outbox_each_open(struct outbox_reading *reading, open_finding_taker *take, void *context,
                      struct error *error);
/* Those of them that are acknowledged, and have changed since the last call of either. */
bool outbox_each_acknowledged(struct outbox_reading *reading, open_finding_taker *take,
                              void *context, struct error *error);
