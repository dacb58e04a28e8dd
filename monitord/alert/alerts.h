/* Tells webhooks and Alertmanagers what becomes of findings. All of it runs on the checking thread
 * but the requests. The outboxes are saved in the same commits as the findings, so after a crash an
 * alert may be repeated, but is not lost. */
#pragma once

#include "alert/destination.h"
#include "base/vector.h"
#include "finding/finding.h"

/* Its strings outlive the alerts. */
struct alerts_setting {
    string_list webhooks, slacks, alertmanagers; /* URLs */
    string_list labels;                          /* NAME=VALUE */
    const char *dashboard, *authority_file;      /* NULL if not given */
    const char *least_severity;                  /* NULL for "warning" */
    nanos period;
};

struct alerts;

/* With no destination, all that follows does nothing. */
struct alerts *alerts_new(const struct alerts_setting *setting, const char *model,
                          struct error *error);
void alerts_free(struct alerts *alerts);

/* The finding is new or has changed. It is retained, and looked at in the next turn. */
void alerts_note(struct alerts *alerts, struct finding *finding, bool is_new);

/* Before the first turn. Takes up the outboxes and the run's open findings from the database, if
 * `path` is not NULL. Links lead to `own_url`, which may be NULL, unless the setting has another.
 */
bool alerts_start(struct alerts *alerts, const char *path, int64_t run, const char *own_url,
                  struct error *error);

/* Takes a line for the daemon's log. */
typedef void alerts_logger(void *context, const char *notice);
void alerts_take_turn(struct alerts *alerts, const struct moment *moment, alerts_logger *log,
                      void *context);

bool alerts_are_unsaved(const struct alerts *alerts);
/* Looks at what was noted, and appends the outboxes that have changed, as a commit takes them. */
void alerts_save(struct alerts *alerts, struct text *outboxes);

/* The daemon is stopping: doubts that come of that are not alerted, and no rate limit holds. */
void alerts_begin_to_stop(struct alerts *alerts);
/* Whether more turns until then would deliver something. */
bool alerts_are_busy(const struct alerts *alerts, nanos until);

/* NULL past the last. */
const struct destination *alerts_destination(const struct alerts *alerts, size_t index);
