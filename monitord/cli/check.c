/* monitord check: runs the engine over trace files. */
#include "cli/console.h"
#include "cli/options.h"
#include "cli/progress.h"
#include "cli/system.h"
#include "report/html.h"
#include "report/report.h"
#include "store/offline.h"

#include <inttypes.h>

enum { EVENTS_BETWEEN_WORK = 1024, TICKS_A_SLICE = 1000000 };

struct check_settings {
    bool keep_going;
    const char *fail_on, *db, *html;
};

struct check {
    const struct invocation *invocation;
    struct host host;
    struct model *model;
    struct ledger ledger;
    struct engine *engine;
    VECTOR(struct finding *) findings; /* retained, in the order of their ids */
    nanos budget;                      /* what is left of it */
    nanos deadline;                    /* of the work in hand */
    struct progress progress;
    struct offline_run stored;
};

static void keep_finding(void *context, struct finding *finding) {
    struct check *check = context;
    if (!check->findings.count || finding->id > vector_last(&check->findings)->id)
        vector_push(&check->findings, finding_retain(finding));
}

static bool is_out_of_time(void *context) {
    const struct check *check = context;
    return check->deadline != TIME_NEVER && system_now() >= check->deadline;
}

/* A line from the model, such as Print's, must not land in the middle of the progress line. */
static void print_line(void *context, const char *line) {
    struct check *check = context;
    progress_clear(&check->progress);
    console_warn("%s", line);
}

/* Works until the engine can do no more. False if the budget ran out first. Only the time spent
 * here counts against it, so that slow input costs the search nothing. */
static bool work(struct check *check) {
    check->deadline = nanos_add(check->budget, system_now());
    bool more = true;
    while (more && !is_out_of_time(check)) {
        more = engine_work(check->engine, TICKS_A_SLICE);
        if (more && progress_is_due(&check->progress)) {
            struct engine_figures figures = engine_figures(check->engine);
            progress_show(&check->progress, "checking: %" PRIu64 " of %" PRIu64 " sections placed",
                          figures.sections - figures.unchecked, figures.sections);
        }
    }
    if (check->deadline != TIME_NEVER)
        check->budget = check->deadline - system_now();
    check->deadline = TIME_NEVER;
    return !more;
}

static void show_reading(struct check *check, const struct trace_reader *reader,
                         const struct event *event) {
    if (!progress_is_due(&check->progress))
        return;
    int percent = trace_percent_read(reader);
    if (percent >= 0)
        progress_show(&check->progress, "reading: %d%% of %s", percent, event->file);
    else
        progress_show(&check->progress, "reading: line %" PRIu64 " of %s", event->line,
                      event->file);
}

static bool read_events(struct check *check, struct trace_reader *reader, struct error *error) {
    struct event event;
    for (uint64_t count = 1; !engine_has_stopped(check->engine); count++) {
        enum trace_item item = trace_next(reader, &event, error);
        if (item == TRACE_END || item == TRACE_ERROR)
            return item == TRACE_END;
        if (item == TRACE_WARNING) {
            engine_skip_input(check->engine, NULL, event.file, event.line, error->message);
        } else if (!engine_accept(check->engine, &event, error)) {
            error_prefix(error, "%s:%" PRIu64 ": ", event.file, event.line);
            return false;
        } else if (!offline_keep(&check->stored, &event, error)) {
            return false;
        }
        if (count % EVENTS_BETWEEN_WORK == 0) {
            work(check);
            show_reading(check, reader, &event);
        }
    }
    return true;
}

/* The first file may say how it is to be checked, but the command line outranks it. */
static bool start_engine(struct check *check, struct trace_reader *first, struct error *error) {
    const struct invocation *invocation = check->invocation;
    const struct check_settings *settings = invocation->settings;
    const struct trace_settings *asked = trace_settings_of(first, error);
    if (!asked)
        return false;
    struct engine_options options = invocation->shared.engine;
    options.keep_going = settings->keep_going || asked->keep_going;
    if (asked->skew && !option_was_given(invocation, "--skew"))
        options.skew = asked->skew;
    if (asked->horizon && !option_was_given(invocation, "--horizon"))
        options.horizon = asked->horizon;
    if (asked->effort && !option_was_given(invocation, "--effort"))
        options.effort = (uint64_t)asked->effort;
    if (asked->memory && !option_was_given(invocation, "--memory"))
        options.memory = (size_t)asked->memory;
    return (!settings->db || offline_begin(&check->stored, settings->db, check->model, &options,
                                           &check->ledger, error)) &&
           (check->engine = engine_new(check->model, &options, &check->ledger, error));
}

static bool read_traces(struct check *check, struct error *error) {
    const string_list *operands = &check->invocation->operands;
    struct trace_options options = system_trace_options(check->invocation, &check->host);
    bool fine = true;
    for (size_t i = 1; fine && i < operands->count; i++) {
        struct trace_reader *reader = trace_open(operands->items[i], &options, error);
        fine = reader && (check->engine || start_engine(check, reader, error)) &&
               read_events(check, reader, error);
        if (fine && trace_cut_off_line(reader)) {
            engine_note_cut_off(check->engine, operands->items[i], trace_cut_off_line(reader));
            offline_keep_cut_off(&check->stored, operands->items[i]);
        }
        trace_close(reader);
    }
    if (!fine || engine_has_stopped(check->engine) || engine_close_input(check->engine, error))
        return fine;
    error_prefix(error, "%s: ", operands->count == 2 ? operands->items[1] : "monitord");
    return false;
}

static bool start(struct check *check, struct error *error) {
    struct model_files files = system_model_files(check->invocation);
    check->host = system_host();
    check->host.context = check;
    check->host.print = print_line;
    check->host.interrupted = is_out_of_time;
    check->ledger = (struct ledger){.listener = keep_finding, .context = check};
    check->model = model_load(&files, &check->host, error);
    return check->model;
}

static bool decide(struct check *check, struct error *error) {
    if (!start(check, error) || !read_traces(check, error))
        return false;
    if (!engine_has_stopped(check->engine) && !work(check))
        engine_give_up(check->engine, "the search used up its --budget");
    const struct error *failure = engine_failure(check->engine);
    if (failure)
        *error = *failure;
    return !failure;
}

static enum exit_status verdict_of(const struct check *check) {
    const struct check_settings *settings = check->invocation->settings;
    bool fails_on_warning = strcmp(settings->fail_on, "warning") == 0;
    enum exit_status verdict = EXIT_CONFORMS;
    for (size_t i = 0; i < check->findings.count; i++) {
        const struct finding *finding = check->findings.items[i];
        bool is_overdue = finding->kind == FINDING_OBLIGATION && !finding->excused_by;
        if (finding->status != STATUS_RETRACTED &&
            (finding_is_violation(finding) || (is_overdue && fails_on_warning)))
            return EXIT_VIOLATION;
        if (finding->kind == FINDING_INCONCLUSIVE && finding->status == STATUS_OPEN)
            verdict = EXIT_INCONCLUSIVE;
    }
    return verdict;
}

/* What the search raised on a guess and then took back is nobody's concern. */
static struct datum describe_findings(const struct check *check, struct arena *arena) {
    struct datum findings = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < check->findings.count; i++)
        if (check->findings.items[i]->status != STATUS_RETRACTED)
            datum_push(arena, &findings, report_finding(check->findings.items[i], arena));
    return findings;
}

static void print_for_people(const struct datum *findings, const struct datum *summary,
                             bool failed_on_warning) {
    struct text out = {0};
    bool colour = console_has_colour(stdout);
    for (size_t i = 0; i < findings->count; i++) {
        report_print_finding(&out, &findings->items[i], colour);
        text_add_char(&out, '\n');
    }
    if (failed_on_warning)
        text_add(&out,
                 "An obligation was overdue, which fails the check under --fail-on warning.\n");
    report_print_summary(&out, summary, colour);
    console_write(stdout, &out);
}

static bool store(struct check *check, const struct datum *summary, struct error *error) {
    for (size_t i = 0; i < check->findings.count; i++)
        if (check->findings.items[i]->status != STATUS_RETRACTED)
            offline_note(&check->stored, check->findings.items[i]);
    return offline_commit(&check->stored, summary, error);
}

static bool write_page(const struct check *check, const struct datum *summary, struct arena *arena,
                       struct error *error) {
    const struct check_settings *settings = check->invocation->settings;
    if (!settings->html)
        return true;
    struct datum report = datum_empty(DATUM_OBJECT);
    datum_put(arena, &report, "model", datum_literal(model_name(check->model)));
    datum_put(arena, &report, "actions", report_actions(check->model, arena));
    datum_put(arena, &report, "summary", *summary);
    struct text page = {0};
    html_write_page(&page, &report);
    bool written = system_write_file(settings->html, &page, error);
    text_free(&page);
    return written;
}

static enum exit_status report(struct check *check) {
    static const char *const verdicts[] = {[EXIT_CONFORMS] = "conforms",
                                           [EXIT_VIOLATION] = "violation",
                                           [EXIT_INCONCLUSIVE] = "inconclusive"};
    struct arena arena = {0};
    enum exit_status verdict = verdict_of(check);
    struct datum summary = report_summary(check->engine, verdicts[verdict], &arena);
    struct error error;
    bool stored = store(check, &summary, &error);
    struct datum findings = describe_findings(check, &arena);
    datum_put(&arena, &summary, "findings", findings);
    if (check->invocation->shared.json)
        console_write_json(&summary);
    else
        print_for_people(&findings, &summary,
                         verdict == EXIT_VIOLATION && !check->ledger.standing_violations);
    if (!stored)
        console_warn("%s", error.message);
    bool written = write_page(check, &summary, &arena, &error);
    if (!written)
        console_warn("%s", error.message);
    arena_free(&arena);
    return stored && written ? verdict : EXIT_BAD_INPUT;
}

/* Input that was skipped may be the cause of the failure. */
static enum exit_status fail(const struct check *check, const struct error *error) {
    for (size_t i = 0; i < check->findings.count; i++) {
        const struct finding *finding = check->findings.items[i];
        if (finding->kind == FINDING_INPUT && finding->file)
            console_warn("%s:%" PRIu64 ": warning: %s", finding->file, finding->line,
                         finding->message);
    }
    return console_fail(check->invocation, error);
}

static void finish(struct check *check) {
    offline_end(&check->stored);
    if (check->engine)
        engine_free(check->engine);
    for (size_t i = 0; i < check->findings.count; i++)
        finding_release(check->findings.items[i]);
    vector_free(&check->findings);
    ledger_free(&check->ledger);
    if (check->model)
        model_free(check->model);
}

static enum exit_status run(const struct invocation *invocation) {
    struct check check = {.invocation = invocation,
                          .budget = invocation->shared.budget,
                          .deadline = TIME_NEVER,
                          .progress = progress_start()};
    struct error error;
    bool decided = decide(&check, &error);
    progress_clear(&check.progress);
    enum exit_status status = decided ? report(&check) : fail(&check, &error);
    finish(&check);
    return status;
}

#define SETTING(member) offsetof(struct check_settings, member)

static const struct option_spec options[] = {
    {"--keep-going", OPTION_FLAG, SETTING(keep_going), NULL, "Go on after the first violation"},
    {"--fail-on", OPTION_CHOICE, SETTING(fail_on), "violation|warning",
     "With warning, an overdue obligation fails too"},
    {"--html", OPTION_TEXT, SETTING(html), "FILE", "Also write the findings as one web page"},
    {"--db", OPTION_TEXT, SETTING(db), "FILE",
     "Also store the findings, for `history` and `export`"},
    {0}};

static const struct check_settings defaults = {.fail_on = "violation"};

const struct command check_command = {
    .name = "check",
    .operands = "Spec.tla TRACE...",
    .least_operands = 2,
    .most_operands = SIZE_MAX,
    .summary = "Check trace files against a specification",
    .description = "Several files are one run, and - is standard input. A file may be packed with\n"
                   "gzip or zstd. Exit status: 0 conforms, 1 violation, 2 bad model, trace or\n"
                   "usage, 3 inconclusive.\n",
    .example = "monitord check Bank.tla node1.ndjson node2.ndjson.gz --skew 5ms",
    .shared = SHARED_MODEL | SHARED_TRACE | SHARED_ENGINE | SHARED_BUDGET | SHARED_JSON,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run,
};
