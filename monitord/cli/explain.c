/* monitord explain */
#include "cli/console.h"
#include "cli/listing.h"
#include "report/report.h"
#include "store/database.h"
#include "store/query.h"
#include "json/json.h"

#include <inttypes.h>

struct explain_settings {
    const char *db;
};

static const struct option_spec options[] = {
    {"--db", OPTION_TEXT, offsetof(struct explain_settings, db), "FILE", "The database (required)"},
    {0}};

static const struct explain_settings defaults = {0};

struct explanation {
    struct arena arena;
    struct datum finding, changes;
};

static bool take_finding(void *context, const char *json, struct error *error) {
    struct explanation *explanation = context;
    return json_parse(json, strlen(json), &explanation->arena, &explanation->finding, error);
}

static bool look_up(const char *path, uint64_t id, struct explanation *explanation,
                    struct error *error) {
    struct database database;
    if (!database_open(&database, path, DATABASE_READ, error))
        return false;
    bool found =
        query_findings(database.db, &(struct filter){.id = id}, 0, take_finding, explanation,
                       error) &&
        query_changes(database.db, id, &explanation->arena, &explanation->changes, error) &&
        (explanation->finding.count || error_fail(error, "%s has no finding %" PRIu64, path, id));
    database_close(&database);
    return found;
}

/* Parts the fields that the database added from those that the finding was raised with. */
static struct datum copy_fields(const struct datum *finding, bool with_stored,
                                struct arena *arena) {
    static const char *const stored[] = {"run", "stored_at", "changed_at", "acknowledged"};
    struct datum copy = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < finding->count; i++) {
        const struct datum *pair = &finding->items[2 * i];
        bool wanted = true;
        for (size_t j = 0; !with_stored && j < COUNT_OF(stored); j++)
            wanted &= strcmp(pair[0].string, stored[j]) != 0;
        if (wanted)
            datum_push_pair(arena, &copy, pair[0], pair[1]);
    }
    return copy;
}

static void print_change(struct text *out, const struct datum *change, const char *what,
                         const char *label, const struct datum *remark) {
    text_add(out, "    ");
    listing_print_cell(out, "at", datum_get(change, "at"));
    text_printf(out, "  %s", what);
    if (remark && remark->kind == DATUM_STRING) {
        text_add(out, label);
        report_escape(out, remark->string, remark->count, false);
    }
    text_add_char(out, '\n');
}

static void print_explanation(struct explanation *explanation) {
    struct text out = {0};
    struct datum raised = copy_fields(&explanation->finding, false, &explanation->arena);
    report_print_finding(&out, &raised, console_has_colour(stdout));
    text_printf(&out, "  Stored in run %" PRId64 ":\n",
                datum_get(&explanation->finding, "run")->integer);
    for (size_t i = 0; i < explanation->changes.count; i++) {
        const struct datum *change = &explanation->changes.items[i];
        print_change(&out, change, datum_get(change, "status")->string, ", excused by ",
                     datum_get(change, "excused_by"));
    }
    const struct datum *acknowledged = datum_get(&explanation->finding, "acknowledged");
    if (acknowledged)
        print_change(&out, acknowledged, "acknowledged", ": ", datum_get(acknowledged, "note"));
    console_write(stdout, &out);
}

static enum exit_status run(const struct invocation *invocation) {
    const struct explain_settings *settings = invocation->settings;
    struct error error;
    uint64_t id;
    if (!settings->db)
        return console_misuse(invocation, "say which database, as in --db findings.db");
    if (!listing_parse_id(invocation->operands.items[0], &id, &error))
        return console_misuse(invocation, "%s", error.message);
    struct explanation explanation = {0};
    bool found = look_up(settings->db, id, &explanation, &error);
    if (found && invocation->shared.json) {
        struct datum whole = copy_fields(&explanation.finding, true, &explanation.arena);
        datum_put(&explanation.arena, &whole, "changes", explanation.changes);
        console_write_json(&whole);
    } else if (found) {
        print_explanation(&explanation);
    }
    arena_free(&explanation.arena);
    return found ? EXIT_CONFORMS : console_fail(invocation, &error);
}

const struct command explain_command = {.name = "explain",
                                        .operands = "ID",
                                        .least_operands = 1,
                                        .most_operands = 1,
                                        .summary = "Show one stored finding in full",
                                        .example = "monitord explain --db findings.db 7",
                                        .shared = SHARED_JSON,
                                        .options = options,
                                        .defaults = &defaults,
                                        .settings_size = sizeof defaults,
                                        .run = run};
