/* monitord send */
#include "cli/console.h"
#include "cli/system.h"
#include "net/secret.h"
#include "replay/replay.h"
#include "store/sql.h"

#include <openssl/ssl.h>
#include <signal.h>

struct send_settings {
    const char *to, *encoding, *token_file, *authority;
    nanos skew;
};

#define AT(member) offsetof(struct send_settings, member)

static const struct option_spec options[] = {
    {"--to", OPTION_TEXT, AT(to), "ADDRESS",
     "unix:PATH, tcp:HOST:PORT or tls:HOST:PORT (required)"},
    {"--encoding", OPTION_CHOICE, AT(encoding), "protobuf|json",
     "What to speak (default: protobuf)"},
    {"--token-file", OPTION_TEXT, AT(token_file), "FILE", "Show this token"},
    {"--tls-ca", OPTION_TEXT, AT(authority), "FILE",
     "Trust these certificates, in place of the system's"},
    {"--skew", OPTION_DURATION, AT(skew), "DURATION",
     "The daemon's: untimed lines are stamped further apart"},
    {0}};

static const struct send_settings defaults = {.encoding = "protobuf"};

static void warn(const char *message) {
    console_warn("%s", message);
}

static void report(const struct invocation *invocation, const struct script *script) {
    size_t events = sorter_count(&script->sorter), nodes = script->roles.count;
    if (invocation->shared.json)
        printf("{\"events\":%zu,\"nodes\":%zu}\n", events, nodes);
    else
        printf("sent %zu event%s of %zu node%s\n", events, events == 1 ? "" : "s", nodes,
               nodes == 1 ? "" : "s");
}

static bool send_files(const struct invocation *invocation, const struct destination *destination,
                       struct error *error) {
    const struct send_settings *settings = invocation->settings;
    struct host host = system_host();
    struct script_setting setting = {.paths = invocation->operands.items,
                                     .path_count = invocation->operands.count,
                                     .trace = system_trace_options(invocation, &host),
                                     .start = sql_now(),
                                     .skew = settings->skew,
                                     .warn = warn};
    struct script script;
    bool sent = script_load(&script, &setting, error) && replay_script(&script, destination, error);
    if (sent)
        report(invocation, &script);
    script_free(&script);
    return sent;
}

static bool find_destination(const struct send_settings *settings, struct destination *destination,
                             struct error *error) {
    if (!address_resolve(settings->to, &destination->address, error))
        return false;
    if (settings->token_file) {
        destination->token = token_read(settings->token_file, error);
        if (!destination->token)
            return false;
    }
    if (destination->address.scheme != ADDRESS_TLS)
        return !settings->authority ||
               error_fail(error, "--tls-ca needs an address of the form tls:HOST:PORT");
    destination->tls = tls_for_client(settings->authority, error);
    return destination->tls;
}

static enum exit_status run(const struct invocation *invocation) {
    const struct send_settings *settings = invocation->settings;
    if (!settings->to)
        return console_misuse(invocation, "say where to send, as in --to unix:monitord.sock");
    signal(SIGPIPE, SIG_IGN);
    struct error error;
    struct destination destination = {.frames = strcmp(settings->encoding, "protobuf") == 0};
    bool sent = find_destination(settings, &destination, &error) &&
                send_files(invocation, &destination, &error);
    SSL_CTX_free(destination.tls);
    free((char *)destination.token);
    return sent ? EXIT_CONFORMS : console_fail(invocation, &error);
}

const struct command send_command = {
    .name = "send",
    .operands = "TRACE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Replay trace files to a daemon, one connection a node",
    .description = "Reads the files to their end first, and returns once the daemon has committed\n"
                   "every event. The verdict is the daemon's: see `monitord history`.\n",
    .example = "monitord send run.ndjson --to unix:monitord.sock",
    .shared = SHARED_JSON | SHARED_TRACE | SHARED_LOG,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
