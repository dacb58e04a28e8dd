/* monitord serve */
#include "cli/console.h"
#include "cli/daemon_options.h"
#include "cli/system.h"
#include "cluster/charter.h"
#include "cluster/member.h"

struct serve_settings {
    struct daemon_options daemon;
    uint64_t partitions, replicas;
    nanos lease, relay_patience;
    struct server_setting server;
};

#define AT(member) offsetof(struct serve_settings, member)

static const struct option_spec options[] = {
    LISTEN_OPTION,
    {"--http", OPTION_TEXT, AT(daemon.doors.http), "HOST:PORT", "Serve HTTP here"},
    {"--db", OPTION_TEXT, AT(server.keeper.path), "FILE",
     "Keep findings and events here, and resume from them"},
    {"--fresh", OPTION_FLAG, AT(server.keeper.fresh), NULL,
     "Keep the database's findings, but begin a new run"},
    {"--retain", OPTION_DURATION, AT(server.keeper.retention.age), "DURATION",
     "Keep events this long (default: 7d)"},
    {"--retain-size", OPTION_SIZE, AT(server.keeper.retention.size), "SIZE",
     "Keep this much of them, compressed (default: 1G)"},
    {"--checkpoint-every", OPTION_SIZE, AT(server.keeper.checkpoint_every), "SIZE",
     "Save the state after this much input (default: 32M)"},
    ACCESS_OPTIONS,
    {"--drain", OPTION_DURATION, AT(server.drain), "DURATION",
     "Search for this long after SIGTERM (default: 5s)"},
    NATS_OPTIONS,
    {"--lease", OPTION_DURATION, AT(lease), "DURATION",
     "Others take over after this long (default: 3s)"},
    {"--relay-patience", OPTION_DURATION, AT(relay_patience), "DURATION",
     "Wait this long for a silent relay (default: 15s)"},
    {"--partitions", OPTION_COUNT, AT(partitions), "N",
     "Of a new cluster: the most daemons (default: 16)"},
    {"--replicas", OPTION_COUNT, AT(replicas), "N",
     "Of a new cluster: copies in NATS (default: 3)"},
    {"--webhook", OPTION_LIST, AT(server.alerts.webhooks), "URL",
     "POST findings here as JSON; repeatable"},
    {"--slack", OPTION_LIST, AT(server.alerts.slacks), "URL",
     "POST them here as Slack messages; repeatable"},
    {"--alertmanager", OPTION_LIST, AT(server.alerts.alertmanagers), "URL",
     "Raise them in this Alertmanager; repeatable"},
    {"--alert-on", OPTION_CHOICE, AT(server.alerts.least_severity), "violation|warning",
     "The least severity to alert of (default: warning)"},
    {"--alert-every", OPTION_DURATION, AT(server.alerts.period), "DURATION",
     "In a storm, one message this often (default: 30s)"},
    {"--alert-label", OPTION_LIST, AT(server.alerts.labels), "NAME=VALUE",
     "Put this on every alert; repeatable"},
    {"--alert-ca", OPTION_TEXT, AT(server.alerts.authority_file), "FILE",
     "For alerts over HTTPS, trust these certificates"},
    {"--dashboard-url", OPTION_TEXT, AT(server.alerts.dashboard), "URL",
     "Where alerts link to (default: that of --http)"},
    {0}};

static const struct serve_settings defaults = {
    .daemon = DAEMON_DEFAULTS,
    .replicas = 3,
    .lease = 3 * SECOND,
    .relay_patience = 15 * SECOND,
    .server = {.keeper.retention = {.age = SECOND * 7 * 86400, .size = (size_t)1 << 30},
               .keeper.checkpoint_every = 32 << 20,
               .alerts.period = 30 * SECOND,
               .drain = 5 * SECOND}};

/* What is wrong with them, or NULL. */
static const char *check_settings(struct serve_settings *settings) {
    const char *fault = daemon_options_settle(&settings->daemon);
    bool listens = settings->daemon.listen.count;
    if (fault || !settings->daemon.nats.count)
        return fault || listens ? fault : "say where to listen, as in --listen unix:monitord.sock";
    if (listens)
        return "with --nats, nodes report to `monitord relay`, so --listen belongs there";
    if (settings->server.keeper.fresh)
        return "--fresh does not go with --nats: a new run is a new name after --cluster";
    if (settings->partitions > MOST_PARTITIONS)
        return "--partitions must be at most 256";
    if (settings->replicas < 1 || settings->replicas > 5)
        return "--replicas must be from 1 to 5";
    if (settings->lease < 100 * MILLISECOND)
        return "--lease must be at least 100ms";
    return settings->relay_patience < SECOND ? "--relay-patience must be at least 1s" : NULL;
}

static bool serve(const struct serve_settings *settings, const struct server_setting *server,
                  struct model *model, struct error *error) {
    struct member_setting member = {
        settings->daemon.broker, settings->daemon.name, (uint32_t)settings->partitions,
        (int)settings->replicas, settings->lease,       settings->relay_patience};
    if (!member.broker.url_count)
        return server_run(server, model, error);
#ifdef WITH_CLUSTER
    return member_run(&member, server, model, error);
#else
    abort(); /* daemon_options_settle has refused --nats */
#endif
}

static enum exit_status run(const struct invocation *invocation) {
    struct serve_settings *settings = invocation->settings;
    const char *fault = check_settings(settings);
    if (fault)
        return console_misuse(invocation, "%s", fault);
    struct server_setting server = settings->server;
    server.engine = invocation->shared.engine;
    server.engine.live = server.engine.keep_going = true;
    server.doors = settings->daemon.doors;
    server.most_connections = settings->daemon.most_connections;
    server.json = invocation->shared.json;
    server.colour = console_has_colour(stdout);

    struct error error;
    struct host host = system_host();
    struct model_files files = system_model_files(invocation);
    struct model *model = model_load(&files, &host, &error);
    if (!model)
        return console_fail(invocation, &error);
    bool worked = serve(settings, &server, model, &error);
    model_free(model);
    return worked ? EXIT_CONFORMS : console_fail(invocation, &error);
}

const struct command serve_command = {
    .name = "serve",
    .operands = "Spec.tla",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Check running nodes against a model",
    .description = "Prints each finding as it comes. SIGTERM or SIGINT finishes the checking,\n"
                   "stores everything, prints a summary and exits with 0, whatever the verdict.\n",
    .example = "monitord serve Spec.tla --listen unix:monitord.sock --db findings.db",
    .shared = SHARED_MODEL | SHARED_JSON_LINES | SHARED_ENGINE | SHARED_LIVE | SHARED_FILE,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
