/* monitord explore: searches a finite model, and reports as text or JSON. */
#include "explore/explore.h"

#include "cli/console.h"
#include "cli/system.h"
#include "report/report.h"
#include "stdlib/stdlib.h"

#include <inttypes.h>
#include <stddef.h>
#include <unistd.h>

#define TERMINAL_INTERVAL (250 * MILLISECOND)
#define LOG_INTERVAL (10 * SECOND)

struct explore_settings {
    size_t memory; /* 0 if not given */
    uint64_t show;
};

struct progress {
    nanos started, deadline, next_line;
    bool on_terminal, line_is_open, out_of_time;
};

static void print_counts(struct text *out, const struct explore_counts *counts) {
    text_printf(out, "%" PRIu64 " distinct states, %" PRIu64 " generated, depth %" PRIu64,
                counts->distinct, counts->generated, counts->depth);
    if (counts->queued)
        text_printf(out, ", %" PRIu64 " queued", counts->queued);
}

static void erase_line(struct progress *progress) {
    if (progress->line_is_open)
        fputs("\r\033[K", stderr);
    progress->line_is_open = false;
}

/* A terminal gets one line that is rewritten, and anything else a line now and then. */
static nanos show_progress(void *context, const struct explore_counts *counts) {
    struct progress *progress = context;
    nanos elapsed = system_now() - progress->started;
    if (elapsed < progress->next_line)
        return elapsed;
    progress->next_line = elapsed + (progress->on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL);
    struct text line = {0};
    text_printf(&line, "%" PRId64 "s: ", elapsed / SECOND);
    print_counts(&line, counts);
    text_add(&line, progress->on_terminal ? "" : "\n");
    erase_line(progress);
    console_write(stderr, &line);
    progress->line_is_open = progress->on_terminal;
    return elapsed;
}

static bool is_out_of_time(void *context) {
    struct progress *progress = context;
    progress->out_of_time = progress->deadline != TIME_NEVER && system_now() >= progress->deadline;
    return progress->out_of_time;
}

static void print_from_model(void *context, const char *line) {
    erase_line(context);
    console_warn("%s", line);
}

static enum exit_status status_of(enum explore_outcome outcome) {
    return outcome <= EXPLORE_EXITED      ? EXIT_CONFORMS
           : outcome == EXPLORE_CUT_SHORT ? EXIT_INCONCLUSIVE
           : outcome == EXPLORE_FAILED    ? EXIT_BAD_INPUT
                                          : EXIT_VIOLATION;
}

static const char *verdict_of(enum explore_outcome outcome) {
    static const char *const verdicts[] = {[EXIT_CONFORMS] = "conforms",
                                           [EXIT_VIOLATION] = "violation",
                                           [EXIT_BAD_INPUT] = "error",
                                           [EXIT_INCONCLUSIVE] = "inconclusive"};
    return verdicts[status_of(outcome)];
}

static struct datum step_datum(struct arena *arena, const struct explore_step *step) {
    struct datum object = datum_empty(DATUM_OBJECT), state = datum_empty(DATUM_OBJECT);
    datum_put(arena, &object, "step", datum_int((int64_t)step->number));
    if (step->action) {
        datum_put(arena, &object, "action", datum_literal(step->action));
        datum_put(arena, &object, "file", datum_literal(step->span.source->path));
        datum_put(arena, &object, "line", datum_int(span_line(step->span)));
    }
    for (size_t i = 0; i < step->field_count; i++)
        datum_put(arena, &state, step->fields[i].name, step->fields[i].datum);
    datum_put(arena, &object, "state", state);
    return object;
}

static void write_json(struct explore_result *result) {
    static const char *const kinds[] = {
        [EXPLORE_ASSUMPTION] = "assumption", [EXPLORE_INVARIANT] = "invariant",
        [EXPLORE_PROPERTY] = "property",     [EXPLORE_DEADLOCK] = "deadlock",
        [EXPLORE_ASSERTION] = "assertion",   [EXPLORE_POSTCONDITION] = "postcondition"};
    struct arena *arena = &result->arena;
    struct datum report = datum_empty(DATUM_OBJECT);
    struct datum unchecked = datum_empty(DATUM_ARRAY), steps = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(name, &result->unchecked)
        datum_push(arena, &unchecked, datum_literal(*name));
    VECTOR_EACH(step, &result->steps)
        datum_push(arena, &steps, step_datum(arena, step));
    datum_put(arena, &report, "verdict", datum_literal(verdict_of(result->outcome)));
    datum_put(arena, &report, "distinct", datum_int((int64_t)result->counts.distinct));
    datum_put(arena, &report, "generated", datum_int((int64_t)result->counts.generated));
    datum_put(arena, &report, "depth", datum_int((int64_t)result->counts.depth));
    datum_put(arena, &report, "queued", datum_int((int64_t)result->counts.queued));
    datum_put(arena, &report, "unchecked", unchecked);
    if (kinds[result->outcome])
        datum_put(arena, &report, "kind", datum_literal(kinds[result->outcome]));
    if (result->name)
        datum_put(arena, &report, "name", datum_literal(result->name));
    if (result->outcome != EXPLORE_COMPLETE)
        datum_put(arena, &report, result->outcome == EXPLORE_FAILED ? "error" : "message",
                  datum_literal(result->message.message));
    if (steps.count)
        datum_put(arena, &report, "counterexample", steps);
    console_write_json(&report);
}

static void print_step(struct text *out, const struct explore_step *step, bool in_full) {
    text_printf(out, "State %" PRIu64 "%s", step->number, step->number == 1 ? ": initial" : "");
    if (step->action) {
        text_printf(out, ": %s at ", step->action);
        span_print_place(out, step->span);
    }
    text_add_char(out, '\n');
    for (const struct explore_field *field = step->fields; field < step->fields + step->field_count;
         field++)
        if (in_full || field->changed)
            text_printf(out, "  %s = %s\n", field->name, field->text);
    text_add_char(out, '\n');
}

/* The first and last states are shown in full, and those between by what changed. */
static void print_counterexample(struct text *out, const struct explore_result *result) {
    if (result->steps.count && result->steps.items[0].number > 1)
        text_printf(out, "The path has %" PRIu64 " states, of which --show gives the last %zu.\n\n",
                    vector_last(&result->steps).number, result->steps.count);
    VECTOR_EACH(step, &result->steps)
        print_step(out, step, step == &vector_last(&result->steps));
}

static void write_text(const struct explore_result *result) {
    struct text text = {0}, escaped = {0};
    print_counterexample(&text, result);
    if (result->outcome != EXPLORE_COMPLETE && result->outcome != EXPLORE_FAILED)
        text_printf(&text, "%s\n", result->message.message);
    VECTOR_EACH(name, &result->unchecked)
        text_printf(&text, "not checked, since it is a liveness property: %s\n", *name);
    text_printf(&text, "%s: ", verdict_of(result->outcome));
    print_counts(&text, &result->counts);
    text_add_char(&text, '\n');
    report_escape(&escaped, text.bytes, text.length, true);
    console_write(stdout, &escaped);
    text_free(&text);
}

static size_t default_memory(void) {
    return (size_t)sysconf(_SC_PHYS_PAGES) / 2 * (size_t)sysconf(_SC_PAGESIZE);
}

static enum exit_status report(const struct invocation *invocation, struct explore_result *result) {
    if (invocation->shared.json) {
        write_json(result);
        return status_of(result->outcome);
    }
    write_text(result);
    return result->outcome == EXPLORE_FAILED ? console_fail(invocation, &result->message)
                                             : status_of(result->outcome);
}

static enum exit_status run(const struct invocation *invocation) {
    const struct explore_settings *settings = invocation->settings;
    const struct shared_settings *shared = &invocation->shared;
    struct progress progress = {.started = system_now(),
                                .on_terminal = console_is_terminal(stderr)};
    progress.next_line = progress.on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL;
    progress.deadline = nanos_add(shared->budget, progress.started);
    struct host host = system_host();
    host.context = &progress;
    host.print = print_from_model;
    host.interrupted = is_out_of_time;
    struct spec_files files = {invocation->operands.items[0], shared->config,
                               shared->include_folders.items, shared->include_folders.count};
    struct explore_result result;
    struct spec *spec = spec_load(&files, &standard_library, &host, &result.message);
    if (!spec)
        return console_fail(invocation, &result.message);
    struct explore_options options = {settings->memory ? settings->memory : default_memory(),
                                      settings->show, &progress, show_progress};
    explore(spec, &host, &options, &result);
    erase_line(&progress);
    if (result.outcome == EXPLORE_CUT_SHORT)
        error_append(&result.message, "\nraise %s to search further",
                     progress.out_of_time ? "--budget" : "--memory");
    enum exit_status status = report(invocation, &result);
    explore_result_free(&result);
    spec_free(spec);
    return status;
}

static const struct option_spec options[] = {
    {"--memory", OPTION_SIZE, offsetof(struct explore_settings, memory), "SIZE",
     "Stop when the states need more (default: half the machine's)"},
    {"--show", OPTION_COUNT, offsetof(struct explore_settings, show), "N",
     "Show the last N states of a counterexample (default: 100)"},
    {0}};

static const struct explore_settings defaults = {.show = 100};

const struct command explore_command = {
    .name = "explore",
    .operands = "Spec.tla",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Search a finite model for safety errors, as TLC does",
    .description = "The search is breadth first, so a counterexample is a shortest one. Liveness\n"
                   "properties are named, and left unchecked. No .mon file is read.\n",
    .example = "monitord explore Bank.tla --config Small.cfg",
    .shared = SHARED_MODEL | SHARED_JSON | SHARED_BUDGET,
    .options = options,
    .defaults = &defaults,
    .settings_size = sizeof defaults,
    .run = run,
};
