#include "serve/alerting.h"

#include <uv.h>

#define CLOSING_PATIENCE (3 * SECOND)

enum { CLOSING_PAUSE_MS = 5 };

static struct alerts *alerts_of(const struct keeper *keeper) {
    return keeper->monitor->publisher.alerts;
}

bool alerting_start(struct keeper *keeper, const struct doors *doors, struct error *error) {
    struct arena arena = {0};
    bool started = alerts_start(alerts_of(keeper), keeper->path, keeper->run.id,
                                doors_http_url(doors, &arena), error);
    arena_free(&arena);
    return started;
}

static void log_notice(void *printer, const char *notice) {
    printer_notice(printer, "%s", notice);
}

static void take_turn(struct keeper *keeper, bool awaits_commit) {
    struct moment moment = {.now = (nanos)uv_hrtime(),
                            .unix_now = sql_now(),
                            .commits_begun = keeper->commits_begun,
                            .commits_done =
                                keeper->commits_begun - (keeper->writer && keeper->committing),
                            .awaits_commit = awaits_commit};
    alerts_take_turn(alerts_of(keeper), &moment, log_notice, keeper->monitor->publisher.printer);
}

void alerting_take_turn(struct keeper *keeper) {
    take_turn(keeper, keeper->writer);
}

void alerting_finish(struct keeper *keeper) {
    if (!alerts_are_busy(alerts_of(keeper), (nanos)uv_hrtime() + CLOSING_PATIENCE))
        return;
    keeper_store(keeper);
    nanos deadline = (nanos)uv_hrtime() + CLOSING_PATIENCE;
    while (alerts_are_busy(alerts_of(keeper), deadline) && (nanos)uv_hrtime() < deadline) {
        take_turn(keeper, false);
        uv_sleep(CLOSING_PAUSE_MS);
    }
}
