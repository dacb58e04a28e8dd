/* monitord history */
#include "cli/console.h"
#include "cli/listing.h"
#include "report/report.h"
#include "store/database.h"
#include "store/filter.h"

#include <time.h>

#define FOLLOW_PERIOD (100 * MILLISECOND)

struct history_settings {
    const char *db, *since, *until, *fail_on, *note;
    string_list choices[FIELD_COUNT], group_by, acknowledge;
    uint64_t limit, before;
    bool unacknowledged, follow, csv, summary;
};

#define AT(member) offsetof(struct history_settings, member)

static const struct option_spec options[] = {
    {"--db", OPTION_TEXT, AT(db), "FILE", "The database (required)"},
    {"--kind", OPTION_LIST, AT(choices[FIELD_KIND]), "KIND", "Only of this kind, such as guard"},
    {"--severity", OPTION_LIST, AT(choices[FIELD_SEVERITY]), "SEVERITY", "violation or warning"},
    {"--status", OPTION_LIST, AT(choices[FIELD_STATUS]), "STATUS", "open, resolved or retracted"},
    {"--name", OPTION_LIST, AT(choices[FIELD_NAME]), "NAME",
     "Only of this action, invariant or obligation"},
    {"--node", OPTION_LIST, AT(choices[FIELD_NODE]), "NODE", "Only of this node"},
    {"--instance", OPTION_LIST, AT(choices[FIELD_INSTANCE]), "INSTANCE", "Only of this instance"},
    {"--run", OPTION_LIST, AT(choices[FIELD_RUN]), "RUN", "Only of this run"},
    {"--since", OPTION_TEXT, AT(since), "WHEN", "From this long ago (2h), or this RFC 3339 time"},
    {"--until", OPTION_TEXT, AT(until), "WHEN", "Up to then"},
    {"--unacknowledged", OPTION_FLAG, AT(unacknowledged), NULL, "Leave out those acknowledged"},
    {"--limit", OPTION_COUNT, AT(limit), "N", "Only the newest N, or the N largest groups"},
    {"--before", OPTION_COUNT, AT(before), "ID", "Only those older than this one: the next page"},
    {"--follow", OPTION_FLAG, AT(follow), NULL, "Go on printing findings as they come or change"},
    {"--group-by", OPTION_LIST, AT(group_by), "FIELD",
     "Count by kind, severity, status, name, node, instance or run"},
    {"--csv", OPTION_FLAG, AT(csv), NULL, "Print CSV"},
    {"--fail-on", OPTION_CHOICE, AT(fail_on), "violation|warning",
     "Exit with 1 if such a finding stands, or 3 if an inconclusive one does"},
    {"--summary", OPTION_FLAG, AT(summary), NULL,
     "Show a run's verdict, coverage and obligations instead"},
    {"--ack", OPTION_LIST, AT(acknowledge), "ID", "Acknowledge this finding instead"},
    {"--note", OPTION_TEXT, AT(note), "TEXT", "With --ack: why"},
    {0}};

static const struct history_settings defaults = {0};

/* The options, checked. */
struct request {
    const struct history_settings *settings;
    enum listing_form form;
    struct filter filter;
    string_list choices[FIELD_COUNT];
    VECTOR(enum query_field) groups;
    VECTOR(uint64_t) acknowledge;
    uint64_t run;
    struct arena arena;
};

static bool read_words(struct request *request, enum query_field field, const string_list *lists,
                       struct error *error) {
    VECTOR_EACH(list, lists) {
        const char *word = *list;
        do {
            size_t length = strcspn(word, ","), index;
            if (!filter_find_word(field, word, length, &index, error)) {
                error_prefix(error, "--%s ",
                             field == FIELD_COUNT ? "group-by" : query_field_name(field));
                return false;
            }
            if (field == FIELD_COUNT)
                vector_push(&request->groups, index);
            else
                vector_push(&request->choices[field], filter_word(field, index));
            word += length;
        } while (*word++);
    }
    return true;
}

static bool read_filter(struct request *request, struct error *error) {
    const struct history_settings *settings = request->settings;
    request->filter.before_id = settings->before;
    request->filter.unacknowledged = settings->unacknowledged;
    for (enum query_field field = 0; field < FIELD_COUNT; field++) {
        const string_list *choices = &settings->choices[field];
        if (field <= FIELD_STATUS) {
            if (!read_words(request, field, choices, error))
                return false;
            choices = &request->choices[field];
        }
        request->filter.choices[field] = (struct query_choices){choices->items, choices->count};
    }
    VECTOR_EACH(run, &settings->choices[FIELD_RUN])
        if (!listing_parse_id(*run, &request->run, error))
            return error_fail(error, "--run takes the number of a run, and not '%s'", *run);
    return filter_read_time(settings->since, &request->filter.since, error) &&
           filter_read_time(settings->until, &request->filter.until, error);
}

static bool read_request(struct request *request, bool json, struct error *error) {
    const struct history_settings *settings = request->settings;
    if (!settings->db)
        return error_fail(error, "say which database, as in --db findings.db");
    if (settings->follow + settings->summary + !!settings->group_by.count +
            !!settings->acknowledge.count >
        1)
        return error_fail(error, "--follow, --group-by, --summary and --ack exclude each other");
    if (settings->csv && (json || settings->summary))
        return error_fail(error, "--csv does not go with %s", json ? "--json" : "--summary");
    if (settings->note && !settings->acknowledge.count)
        return error_fail(error, "--note needs --ack");
    request->form = settings->csv ? LISTING_CSV : LISTING_TABLE;
    if (json)
        request->form = settings->follow ? LISTING_JSON_LINES : LISTING_JSON;
    VECTOR_EACH(written, &settings->acknowledge) {
        vector_push(&request->acknowledge, 0);
        if (!listing_parse_id(*written, &vector_last(&request->acknowledge), error))
            return false;
    }
    return read_filter(request, error) &&
           read_words(request, FIELD_COUNT, &settings->group_by, error);
}

static bool judge(sqlite3 *db, const struct request *request, enum exit_status *status,
                  struct error *error) {
    bool shut[GATE_COUNT];
    const char *fail_on = request->settings->fail_on;
    if (!fail_on)
        return true;
    if (!query_gates(db, &request->filter, shut, error))
        return false;
    if (shut[GATE_VIOLATION] || (shut[GATE_WARNING] && strcmp(fail_on, "warning") == 0))
        *status = EXIT_VIOLATION;
    else if (shut[GATE_INCONCLUSIVE])
        *status = EXIT_INCONCLUSIVE;
    return true;
}

/* Sets aside what has changed since the filter's revision, judges just that, and moves past it. */
static bool gather(sqlite3 *db, struct request *request, uint64_t limit, enum exit_status *status,
                   struct error *error) {
    bool worked = sql_script(db, "BEGIN", error) &&
                  query_set_aside(db, &request->filter, limit, error) &&
                  judge(db, request, status, error) &&
                  query_revision(db, &request->filter.after_revision, error);
    return sql_finish(db, worked, error);
}

static bool list(sqlite3 *db, struct request *request, enum exit_status *status,
                 struct error *error) {
    if (!gather(db, request, request->settings->limit, status, error))
        return false; /* with nothing printed that could pass for an empty list */
    struct listing listing;
    listing_begin(&listing, request->form);
    bool worked = query_take_aside(db, listing_add, &listing, error);
    while (worked && request->settings->follow && *status != EXIT_VIOLATION &&
           fflush(stdout) == 0) {
        nanosleep(&(struct timespec){.tv_nsec = FOLLOW_PERIOD}, NULL);
        worked = gather(db, request, 0, status, error) &&
                 query_take_aside(db, listing_add, &listing, error);
    }
    listing_end(&listing, worked);
    return worked;
}

static bool group(sqlite3 *db, struct request *request, struct error *error) {
    struct datum groups;
    if (!query_groups(db, &request->filter, request->groups.items, request->groups.count,
                      request->settings->limit, &request->arena, &groups, error))
        return false;
    string_list keys = {0};
    VECTOR_EACH(field, &request->groups)
        vector_push(&keys, query_field_name(*field));
    vector_push(&keys, "findings");
    vector_push(&keys, "occurrences");
    vector_push(&keys, "last_at");
    listing_print_groups(&groups, keys.items, keys.count, request->form);
    vector_free(&keys);
    return true;
}

static bool summarise(sqlite3 *db, struct request *request, struct error *error) {
    struct datum summary;
    if (!query_summary(db, (int64_t)request->run, &request->arena, &summary, error))
        return false;
    struct text out = {0};
    if (request->form == LISTING_JSON)
        console_write_json(&summary);
    else
        report_print_summary(&out, &summary, console_has_colour(stdout));
    console_write(stdout, &out);
    return true;
}

static bool acknowledge(sqlite3 *db, struct request *request, struct error *error) {
    if (!query_acknowledge(db, request->acknowledge.items, request->acknowledge.count,
                           request->settings->note, error))
        return false;
    struct listing listing;
    listing_begin(&listing, request->form);
    bool worked = true;
    VECTOR_EACH(id, &request->acknowledge)
        worked = worked && query_set_aside(db, &(struct filter){.id = *id}, 0, error) &&
                 query_take_aside(db, listing_add, &listing, error);
    listing_end(&listing, worked);
    return worked;
}

static bool answer(sqlite3 *db, struct request *request, enum exit_status *status,
                   struct error *error) {
    if (request->acknowledge.count)
        return acknowledge(db, request, error) && judge(db, request, status, error);
    if (request->settings->summary)
        return summarise(db, request, error) && judge(db, request, status, error);
    if (request->groups.count)
        return group(db, request, error) && judge(db, request, status, error);
    return list(db, request, status, error);
}

static enum exit_status serve_request(const struct invocation *invocation,
                                      struct request *request) {
    struct error error;
    struct database database;
    if (!read_request(request, invocation->shared.json, &error))
        return console_misuse(invocation, "%s", error.message);
    enum database_use use = request->acknowledge.count ? DATABASE_ANNOTATE : DATABASE_READ;
    if (!database_open(&database, request->settings->db, use, &error))
        return console_fail(invocation, &error);
    enum exit_status status = EXIT_CONFORMS;
    bool cannot_follow = database.is_frozen && request->settings->follow;
    if (cannot_follow)
        error_set(&error, "--follow needs a running daemon, or permission to write to its folder");
    if (cannot_follow || !answer(database.db, request, &status, &error)) {
        error_prefix(&error, "%s: ", request->settings->db);
        status = console_fail(invocation, &error);
    }
    database_close(&database);
    return status;
}

static enum exit_status run(const struct invocation *invocation) {
    struct request request = {.settings = invocation->settings};
    enum exit_status status = serve_request(invocation, &request);
    for (enum query_field field = 0; field < FIELD_COUNT; field++)
        vector_free(&request.choices[field]);
    vector_free(&request.groups);
    vector_free(&request.acknowledge);
    arena_free(&request.arena);
    return status;
}

const struct command history_command = {
    .name = "history",
    .operands = "",
    .summary = "List, count and acknowledge stored findings",
    .description = "It works beside a running daemon. A filter that is repeated passes any of its\n"
                   "values, and a finding must pass every filter.\n",
    .example = "monitord history --db findings.db --severity violation --since 2h",
    .shared = SHARED_JSON,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run};
