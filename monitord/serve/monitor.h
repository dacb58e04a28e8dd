/* The engine as the daemon drives it. Everything asked of it is a call, which goes into the journal
 * before it is made, so a replay of the journal leaves the monitor as it was. */
#pragma once

#include "engine/engine.h"
#include "serve/publisher.h"

struct monitor {
    struct engine *engine;
    struct publisher publisher;
    struct table roster; /* the nodes that a connection speaks for */
    nanos clock;         /* the engine's: it stands still while the daemon is down or not reading */
    struct text *journal; /* NULL while calls are not recorded */
    bool has_input;       /* more than time has passed: the reader clears it */

    /* If set, this takes each call in place of the engine. */
    call_taker *forward;
    /* If set, this adds to the summary what is checked elsewhere. */
    void (*widen)(void *context, struct datum *summary, struct arena *arena);
    void *context;       /* of those two */
    const char *trouble; /* why the checking that is done elsewhere is failing, or NULL */
};

/* The monitor must not move. Free it even if this fails. */
bool monitor_init(struct monitor *monitor, struct model *model,
                  const struct engine_options *options, struct printer *printer,
                  struct error *error);
void monitor_free(struct monitor *monitor);

/* As engine_accept. */
bool monitor_accept(struct monitor *monitor, const struct event *event, struct error *error);
/* As engine_skip_input. */
void monitor_skip(struct monitor *monitor, const struct datum *node, const char *format, ...)
    PRINTF_LIKE(3, 4);
void monitor_pass_time(struct monitor *monitor, nanos duration);
/* As engine_work. */
bool monitor_work(struct monitor *monitor, uint64_t ticks);
void monitor_expect_node(struct monitor *monitor);
/* As publisher_contest. */
void monitor_contest(struct monitor *monitor, const struct datum *instance, nanos since);

/* A connection speaks for the node, until it leaves. `loss_shows`: were the daemon to die, the
 * node would send again what was lost, or its numbers would show the loss. */
void monitor_join(struct monitor *monitor, const struct datum *node, bool loss_shows);
void monitor_leave(struct monitor *monitor, const struct datum *node, bool sent_everything);

/* As report_summary, with the verdict of the findings that are open. */
struct datum monitor_summary(const struct monitor *monitor, struct arena *arena);
/* As engine_figures, but those that a summary has include what is checked elsewhere. */
struct engine_figures monitor_figures(const struct monitor *monitor);

/* Appends calls that bring a new monitor to this one's state. False, appending nothing, if that
 * state cannot be saved. */
bool monitor_save(struct monitor *monitor, struct text *calls);
/* A call_taker that makes a call from the journal again. */
bool monitor_replay(void *monitor, const struct call *call, struct error *error);
/* After a replay: the connections of the daemon's last life are gone. */
void monitor_drop_connections(struct monitor *monitor);
