#include "serve/server.h"

#include "report/report.h"
#include "serve/alerting.h"
#include "serve/crowd.h"
#include "serve/pace.h"
#include "serve/turns.h"
#include "serve/web.h"

struct server {
    const struct server_setting *setting;
    struct printer printer;
    struct doors doors;
    struct monitor monitor;
    struct keeper keeper;
    struct crowd crowd;
    struct alerts *alerts;
    struct web web;
    struct pace pace;
    struct turns turns;
};

/* Returns whether more may be there to read at once. */
static bool take_input(struct server *server) {
    nanos now = keeper_now(&server->keeper);
    crowd_admit(&server->crowd, now);
    struct share share =
        pace_next(&server->pace, now, engine_figures(server->monitor.engine).backlog,
                  server->crowd.connections.count, keeper_is_full(&server->keeper));
    if (!share.quota)
        return false;
    monitor_pass_time(&server->monitor, share.elapsed);
    return crowd_read(&server->crowd, share.quota, false);
}

/* Returns whether a commit is under way that will wake nobody when it is done. */
static bool commit(struct server *server) {
    if (keeper_poll(&server->keeper))
        crowd_commit_is_done(&server->crowd);
    bool waiting = crowd_is_waiting(&server->crowd);
    if (!keeper_commit(&server->keeper, waiting))
        return false;
    crowd_commit_begins(&server->crowd);
    return waiting && !server->keeper.writer;
}

/* Returns whether the next turn should come at once. */
static bool take_turn(struct server *server) {
    bool busy = take_input(server);
    busy |= monitor_work(&server->monitor, TICKS_A_TURN);
    if (server->setting->partner)
        busy |= server->setting->partner->take_turn(server->setting->partner);
    alerting_take_turn(&server->keeper);
    busy |= commit(server);
    crowd_settle(&server->crowd);
    printer_flush(&server->printer);
    web_take_turn(&server->web);
    return busy || server->crowd.someone_parted;
}

static void finish_checking(struct server *server) {
    struct engine *engine = server->monitor.engine;
    nanos deadline = nanos_add(keeper_now(&server->keeper), server->setting->drain);
    struct error unused;
    engine_close_input(engine, &unused);
    while (engine_work(engine, TICKS_A_TURN)) {
        if (keeper_now(&server->keeper) >= deadline) {
            engine_give_up(engine, "the daemon was stopped, and the time of --drain ran out");
            return;
        }
    }
}

/* The journal ends before the connections do: a daemon that resumes it finds them cut, as it would
 * after a crash, and has not been told that the input is over. */
static void drain(struct server *server) {
    web_end_turns(&server->web);
    if (server->setting->partner)
        server->setting->partner->stop(server->setting->partner, server->setting->drain);
    crowd_read_the_rest(&server->crowd);
    crowd_commit_begins(&server->crowd);
    if (keeper_seal(&server->keeper))
        crowd_commit_is_done(&server->crowd);
    alerts_begin_to_stop(server->alerts);
    crowd_dismiss(&server->crowd, "the daemon is stopping");
    finish_checking(server);
    alerting_finish(&server->keeper);
    struct arena arena = {0};
    struct datum summary = monitor_summary(&server->monitor, &arena);
    printer_result(&server->printer, &summary, report_print_summary);
    arena_free(&arena);
}

static void serve(struct server *server) {
    const struct run *run = &server->keeper.run;
    struct wire_host host = {server->doors.token, run->epoch, run->clock};
    crowd_init(&server->crowd, &server->turns.loop, &server->doors, &server->monitor, &host,
               server->setting->most_connections);
    server->pace = (struct pace){server->setting->engine.lateness, keeper_now(&server->keeper)};
    monitor_pass_time(&server->monitor, 0);
    doors_announce(&server->doors, &server->printer);
    while (!server->turns.stopping)
        turns_await(&server->turns, take_turn(server));
    drain(server);
}

static bool keep_and_serve(struct server *server, struct model *model, struct error *error) {
    struct keeper_setting keeping = server->setting->keeper;
    keeping.notify = turns_wake;
    keeping.context = &server->turns;
    server->monitor.publisher.alerts = server->alerts;
    if (!keeper_open(&server->keeper, &keeping, model, &server->monitor, error))
        return false;
    server->web.keeper = &server->keeper;
    server->web.model = model;
    bool started = alerting_start(&server->keeper, &server->doors, error) &&
                   web_start(&server->web, &server->doors, &server->turns.bell, error);
    struct partner *partner = server->setting->partner;
    started =
        started && (!partner || partner->start(partner, &server->keeper, &server->turns, error));
    if (started)
        serve(server);
    web_stop(&server->web);
    return keeper_close(&server->keeper, error) && started;
}

bool server_run(const struct server_setting *setting, struct model *model, struct error *error) {
    struct server server = {.setting = setting,
                            .printer = {.json = setting->json, .colour = setting->colour},
                            .doors.http.fd = -1};
    if (!turns_open(&server.turns, error))
        return false;
    server.alerts = alerts_new(&setting->alerts, model_name(model), error);
    bool worked = server.alerts &&
                  monitor_init(&server.monitor, model, &setting->engine, &server.printer, error) &&
                  doors_open(&server.doors, &setting->doors, error) &&
                  keep_and_serve(&server, model, error);
    alerts_free(server.alerts);
    doors_close(&server.doors);
    printer_close(&server.printer);
    monitor_free(&server.monitor);
    turns_close(&server.turns);
    return worked;
}
