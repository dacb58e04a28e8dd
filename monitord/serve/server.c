#include "serve/server.h"

#include "report/report.h"
#include "serve/crowd.h"
#include "serve/pace.h"
#include "serve/web.h"

#include <signal.h>
#include <sys/resource.h>

#define LAST_READING (2 * SECOND)

enum { TICKS_A_TURN = 500000, LAST_QUOTA = 1024 };

static const int stop_signals[] = {SIGTERM, SIGINT};

struct server {
    const struct server_setting *setting;
    struct printer printer;
    struct doors doors;
    struct monitor monitor;
    struct keeper keeper;
    struct crowd crowd;
    struct web web;
    struct pace pace;
    bool stopping;

    /* These only wake the loop. */
    uv_loop_t loop;
    uv_timer_t timer;
    uv_async_t committed;
    uv_signal_t signals[COUNT_OF(stop_signals)];
};

static void on_signal(uv_signal_t *handle, int number) {
    (void)number;
    ((struct server *)handle->data)->stopping = true;
}

static void on_timer(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

static void wake(void *server) {
    uv_async_send(&((struct server *)server)->committed);
}

/* Each connection is a descriptor, and the usual soft limit is 1024. */
static void allow_many_files(void) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
}

static bool open_loop(struct server *server, struct error *error) {
    int status = uv_loop_init(&server->loop);
    if (status != 0)
        return error_fail(error, "cannot start the event loop: %s", uv_strerror(status));
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file sizes is then one more full disk */
    allow_many_files();
    uv_async_init(&server->loop, &server->committed, NULL);
    uv_timer_init(&server->loop, &server->timer);
    uv_timer_start(&server->timer, on_timer, 0, ENGINE_CLOCK_PERIOD / MILLISECOND);
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) {
        uv_signal_init(&server->loop, &server->signals[i]);
        server->signals[i].data = server;
        uv_signal_start(&server->signals[i], on_signal, stop_signals[i]);
    }
    return true;
}

static void close_handle(uv_handle_t *handle, void *context) {
    (void)context;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

static void close_loop(struct server *server) {
    uv_walk(&server->loop, close_handle, NULL);
    uv_run(&server->loop, UV_RUN_DEFAULT);
    uv_loop_close(&server->loop);
}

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
    busy |= commit(server);
    crowd_settle(&server->crowd);
    printer_flush(&server->printer);
    web_take_turn(&server->web);
    return busy || server->crowd.someone_parted;
}

/* What nodes had sent before the signal is in the sockets. */
static void read_the_rest(struct server *server) {
    nanos deadline = keeper_now(&server->keeper) + LAST_READING;
    uv_run(&server->loop, UV_RUN_NOWAIT);
    crowd_admit(&server->crowd, keeper_now(&server->keeper));
    while (crowd_read(&server->crowd, LAST_QUOTA, true) && keeper_now(&server->keeper) < deadline)
        continue;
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
    read_the_rest(server);
    crowd_commit_begins(&server->crowd);
    if (keeper_seal(&server->keeper))
        crowd_commit_is_done(&server->crowd);
    crowd_dismiss(&server->crowd, "the daemon is stopping");
    finish_checking(server);
    struct arena arena = {0};
    struct datum summary = report_summary(server->monitor.engine,
                                          publisher_verdict(&server->monitor.publisher), &arena);
    printer_result(&server->printer, &summary, report_print_summary);
    arena_free(&arena);
}

static void announce(struct server *server) {
    struct arena arena = {0};
    struct datum doors = doors_describe(&server->doors, &arena);
    printer_result(&server->printer, &doors, doors_print);
    arena_free(&arena);
}

static void serve(struct server *server) {
    const struct run *run = &server->keeper.run;
    struct wire_host host = {server->doors.token, run->epoch, run->clock};
    crowd_init(&server->crowd, &server->loop, &server->doors, &server->monitor, &host,
               server->setting->most_connections);
    server->pace = (struct pace){server->setting->engine.lateness, keeper_now(&server->keeper)};
    monitor_pass_time(&server->monitor, 0);
    announce(server);
    while (!server->stopping)
        uv_run(&server->loop, take_turn(server) ? UV_RUN_NOWAIT : UV_RUN_ONCE);
    drain(server);
}

static bool keep_and_serve(struct server *server, struct model *model, struct error *error) {
    struct keeper_setting keeping = server->setting->keeper;
    keeping.notify = wake;
    keeping.context = server;
    if (!keeper_open(&server->keeper, &keeping, model, &server->monitor, error))
        return false;
    server->web.keeper = &server->keeper;
    bool started = web_start(&server->web, &server->doors, &server->committed, error);
    if (started)
        serve(server);
    web_stop(&server->web);
    return keeper_close(&server->keeper, error) && started;
}

bool server_run(const struct server_setting *setting, struct model *model, struct error *error) {
    struct server server = {.setting = setting,
                            .printer = {.json = setting->json, .colour = setting->colour},
                            .doors.http.fd = -1};
    if (!open_loop(&server, error))
        return false;
    bool worked = monitor_init(&server.monitor, model, &setting->engine, &server.printer, error) &&
                  doors_open(&server.doors, &setting->doors, error) &&
                  keep_and_serve(&server, model, error);
    doors_close(&server.doors);
    printer_close(&server.printer);
    monitor_free(&server.monitor);
    close_loop(&server);
    return worked;
}
