/* monitord export */
#include "export/export.h"

#include "cli/console.h"
#include "cli/listing.h"
#include "cli/system.h"
#include "store/database.h"

struct export_settings {
    const char *db, *format;
    nanos budget;
};

#define SETTING(member) offsetof(struct export_settings, member)

static const struct option_spec options[] = {
    {"--db", OPTION_TEXT, SETTING(db), "FILE", "The database (required)"},
    {"--format", OPTION_CHOICE, SETTING(format), "events|itf",
     "With itf, the states along the order that was found"},
    {"--budget", OPTION_DURATION, SETTING(budget), "DURATION",
     "Check the trace for at most this long (default: 2m)"},
    {0}};

static const struct export_settings defaults = {.format = "events", .budget = 120 * SECOND};

static bool is_past(void *deadline) {
    return system_now() >= *(const nanos *)deadline;
}

static enum exit_status run(const struct invocation *invocation) {
    const struct export_settings *settings = invocation->settings;
    nanos deadline = nanos_add(system_now(), settings->budget);
    struct host host = system_host();
    host.context = &deadline;
    host.interrupted = is_past;
    struct export_request request = {
        .as_itf = strcmp(settings->format, "itf") == 0, .host = &host, .stream = stdout};
    struct error error;
    struct database database;
    if (!settings->db)
        return console_misuse(invocation, "say which database, as in --db findings.db");
    if (!listing_parse_id(invocation->operands.items[0], &request.id, &error))
        return console_misuse(invocation, "%s", error.message);
    if (!database_open(&database, settings->db, DATABASE_READ, &error))
        return console_fail(invocation, &error);
    request.db = database.db;
    enum export_outcome outcome = export_finding(&request, &error);
    database_close(&database);
    if (outcome == EXPORT_SAME)
        return EXIT_CONFORMS;
    error_prefix(&error, "%s: ", settings->db);
    if (outcome == EXPORT_FAILED)
        return console_fail(invocation, &error);
    console_warn("%s", error.message);
    return outcome == EXPORT_NEAR ? EXIT_CONFORMS : EXIT_INCONCLUSIVE;
}

const struct command export_command = {
    .name = "export",
    .operands = "ID",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Write a trace on which `check` shows a stored finding again",
    .description = "The trace goes to standard output, once it has been checked against the model\n"
                   "as it was stored. Exit status: 0 it shows the finding, 2 nothing could be\n"
                   "written, 3 the events are written but were not seen to show it.\n",
    .example = "monitord export --db findings.db 7 > finding-7.ndjson",
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
