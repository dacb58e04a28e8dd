/* monitord serve */
#include "cli/console.h"
#include "cli/system.h"
#include "serve/server.h"

struct serve_settings {
    string_list listen;
    uint64_t most_connections;
    struct server_setting server;
};

#define AT(member) offsetof(struct serve_settings, member)

static const struct option_spec options[] = {
    {"--listen", OPTION_LIST, AT(listen), "ADDRESS",
     "unix:PATH, tcp:HOST:PORT or tls:HOST:PORT; may be repeated"},
    {"--http", OPTION_TEXT, AT(server.doors.http), "HOST:PORT", "Serve HTTP here"},
    {"--db", OPTION_TEXT, AT(server.keeper.path), "FILE",
     "Keep findings and events here, and resume from them"},
    {"--fresh", OPTION_FLAG, AT(server.keeper.fresh), NULL,
     "Keep the database's findings, but begin a new run"},
    {"--retain", OPTION_DURATION, AT(server.keeper.retention.age), "DURATION",
     "Keep events this long (default 7d)"},
    {"--retain-size", OPTION_SIZE, AT(server.keeper.retention.size), "SIZE",
     "Keep this much of them, compressed (default 1G)"},
    {"--checkpoint-every", OPTION_SIZE, AT(server.keeper.checkpoint_every), "SIZE",
     "Save the state after this much input (default 32M)"},
    {"--token-file", OPTION_TEXT, AT(server.doors.token_file), "FILE",
     "Let in only those who show this token"},
    {"--tls-cert", OPTION_TEXT, AT(server.doors.certificate_file), "FILE",
     "The certificate chain for tls: addresses and HTTP"},
    {"--tls-key", OPTION_TEXT, AT(server.doors.key_file), "FILE", "Its private key"},
    {"--insecure", OPTION_FLAG, AT(server.doors.without_tls), NULL,
     "Listen beyond loopback without TLS"},
    {"--max-connections", OPTION_COUNT, AT(most_connections), "N",
     "Refuse connections past N (default 1024)"},
    {"--drain", OPTION_DURATION, AT(server.drain), "DURATION",
     "Search for this long after SIGTERM (default 5s)"},
    {0}};

static const struct serve_settings defaults = {
    .most_connections = 1024,
    .server = {.keeper.retention = {.age = SECOND * 7 * 86400, .size = (size_t)1 << 30},
               .keeper.checkpoint_every = 32 << 20,
               .drain = 5 * SECOND}};

static enum exit_status run(const struct invocation *invocation) {
    const struct serve_settings *settings = invocation->settings;
    if (!settings->listen.count)
        return console_misuse(invocation, "say where to listen, as in --listen unix:monitord.sock");
    if (!settings->most_connections)
        return console_misuse(invocation, "--max-connections must be at least 1");
    struct server_setting server = settings->server;
    server.engine = invocation->shared.engine;
    server.engine.live = server.engine.keep_going = true;
    server.doors.listen = settings->listen.items;
    server.doors.listen_count = settings->listen.count;
    server.most_connections = settings->most_connections;
    server.json = invocation->shared.json;
    server.colour = console_has_colour(stdout);

    struct error error;
    struct host host = system_host();
    struct model_files files = system_model_files(invocation);
    struct model *model = model_load(&files, &host, &error);
    if (!model)
        return console_fail(invocation, &error);
    bool worked = server_run(&server, model, &error);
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
    .shared = SHARED_MODEL | SHARED_JSON | SHARED_ENGINE | SHARED_LIVE | SHARED_FILE,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
