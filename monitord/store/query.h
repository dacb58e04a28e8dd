/* Reading findings and summaries back, on any connection, and acknowledging findings. */
#pragma once

#include "base/vector.h"
#include "event/datum.h"
#include "store/sql.h"

enum query_field {
    FIELD_KIND,
    FIELD_SEVERITY,
    FIELD_STATUS,
    FIELD_NAME,
    FIELD_NODE,
    FIELD_INSTANCE,
    FIELD_RUN,
    FIELD_COUNT,
};

const char *query_field_name(enum query_field field);

struct query_choices {
    const char *const *items;
    size_t count;
};

/* Which findings. A zeroed filter passes all. */
struct filter {
    struct query_choices choices[FIELD_COUNT]; /* a field with choices must equal one of them */
    nanos since, until;                        /* Unix times; 0 for no bound */
    uint64_t id;
    uint64_t before_id;
    uint64_t after_revision; /* stored or changed since query_revision gave this */
    bool unacknowledged;
};

/* Takes a finding as JSON: as report_finding has it, with `run`, `stored_at`, `changed_at` and
 * perhaps `acknowledged`. False, with the error, ends the query. */
typedef bool finding_taker(void *context, const char *json, struct error *error);

/* In order of id. With a `limit`, only that many of the newest. */
bool query_findings(sqlite3 *db, const struct filter *filter, uint64_t limit, finding_taker *take,
                    void *context, struct error *error);

/* The same in two steps, for a taker that may stall, as output to a pager does: while a reader
 * holds a snapshot, the daemon's log can only grow. Taking holds none, outside a transaction. */
bool query_set_aside(sqlite3 *db, const struct filter *filter, uint64_t limit, struct error *error);
bool query_take_aside(sqlite3 *db, finding_taker *take, void *context, struct error *error);

/* An array with an object for each group, the largest first: the fields, `findings`,
 * `occurrences` and `last_at`. */
bool query_groups(sqlite3 *db, const struct filter *filter, const enum query_field *fields,
                  size_t field_count, uint64_t limit, struct arena *arena, struct datum *groups,
                  struct error *error);

enum gate { GATE_VIOLATION, GATE_INCONCLUSIVE, GATE_WARNING, GATE_COUNT };

/* For each gate, whether the filter passes a finding that should stop a pipeline: one that is not
 * retracted or acknowledged, and if an obligation, not excused. */
bool query_gates(sqlite3 *db, const struct filter *filter, bool shut[GATE_COUNT],
                 struct error *error);

/* A number that grows whenever a finding is stored or changed. */
bool query_revision(sqlite3 *db, uint64_t *revision, struct error *error);

/* An array of {at, status, excused_by}: the life of one finding. */
bool query_changes(sqlite3 *db, uint64_t id, struct arena *arena, struct datum *changes,
                   struct error *error);

/* As report_summary has it, with `run` and `model`: of this run, or of the last if it is 0. */
bool query_summary(sqlite3 *db, int64_t run, struct arena *arena, struct datum *summary,
                   struct error *error);

/* All of them, or none if one is not there. `note` may be NULL. */
bool query_acknowledge(sqlite3 *db, const uint64_t *ids, size_t count, const char *note,
                       struct error *error);
