/* monitord relay */
#include "cluster/relay.h"
#include "cli/console.h"
#include "cli/daemon_options.h"

struct relay_settings {
    struct daemon_options daemon;
    nanos drain;
};

static const struct option_spec options[] = {
    LISTEN_OPTION,
    ACCESS_OPTIONS,
    {"--drain", OPTION_DURATION, offsetof(struct relay_settings, drain), "DURATION",
     "Wait this long for NATS after SIGTERM (default: 5s)"},
    NATS_OPTIONS,
    {0}};

static const struct relay_settings defaults = {DAEMON_DEFAULTS, 5 * SECOND};

static enum exit_status run(const struct invocation *invocation) {
    struct relay_settings *settings = invocation->settings;
    struct daemon_options *daemon = &settings->daemon;
    const char *fault = daemon_options_settle(daemon);
    if (!fault && !daemon->nats.count)
        fault = "say where NATS is, as in --nats nats://localhost:4222";
    if (!fault && !daemon->listen.count)
        fault = "say where to listen, as in --listen unix:monitord.sock";
    if (fault)
        return console_misuse(invocation, "%s", fault);
#ifdef WITH_CLUSTER
    struct relay_setting relay = {daemon->broker,  daemon->doors,
                                  daemon->name,    daemon->most_connections,
                                  settings->drain, invocation->shared.json};
    struct error error;
    if (!relay_run(&relay, &error))
        return console_fail(invocation, &error);
#endif
    return EXIT_CONFORMS;
}

const struct command relay_command = {
    .name = "relay",
    .operands = "",
    .summary = "Pass the events of nearby nodes to a cluster of daemons",
    .description = "Nodes connect to it as they would to a daemon. It writes their events to NATS\n"
                   "JetStream, from where each `monitord serve --nats` checks its share.\n",
    .example = "monitord relay --listen unix:monitord.sock --nats nats://localhost:4222",
    .shared = SHARED_JSON_LINES | SHARED_FILE,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
