/* monitord lint: loads a model and shows what a monitor would make of it. */
#include "cli/console.h"
#include "cli/system.h"
#include "report/report.h"
#include "syntax/cfg.h"
#include "syntax/mon.h"
#include "syntax/parse.h"

struct lint_settings {
    bool parse_only;
};

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcmp(dot, extension) == 0;
}

static bool parse_file(const char *path, struct arena *arena, struct error *error) {
    struct host host = system_host();
    const struct source *source;
    if (source_read(arena, &host, path, &source, error) != HOST_READ_OK)
        return false;
    if (has_extension(path, ".cfg"))
        return parse_cfg(arena, source, error) != NULL;
    if (has_extension(path, ".mon"))
        return parse_mon(arena, source, error) != NULL;
    return parse_module(arena, source, error) != NULL;
}

static bool check_syntax(const struct invocation *invocation, struct arena *arena,
                         struct error *error) {
    const char *path = invocation->operands.items[0];
    if (!parse_file(path, arena, error))
        return false;
    struct datum result = datum_empty(DATUM_OBJECT);
    datum_put(arena, &result, "parsed", datum_literal(path));
    if (invocation->shared.json)
        console_write_json(&result);
    return true;
}

static void print_outline(const struct invocation *invocation, const struct datum *outline) {
    struct text out = {0};
    if (invocation->shared.json) {
        console_write_json(outline);
        return;
    }
    report_print_outline(&out, outline, console_has_colour(stdout));
    console_write(stdout, &out);
}

static void ignore_finding(void *context, struct finding *finding) {
    (void)context;
    (void)finding;
}

static bool outline_model(const struct invocation *invocation, struct arena *arena,
                          struct error *error) {
    struct host host = system_host();
    struct model_files files = system_model_files(invocation);
    struct trace_options trace = system_trace_options(invocation, &host);
    struct ledger ledger = {.listener = ignore_finding};
    struct model *model = model_load(&files, &host, error);
    if (!model)
        return false;
    struct engine *engine = trace_check_mapping(&trace, error)
                                ? engine_new(model, &invocation->shared.engine, &ledger, error)
                                : NULL;
    bool sound = engine != NULL;
    if (sound) {
        struct datum outline = report_outline(model, engine, arena);
        print_outline(invocation, &outline);
        engine_free(engine);
    }
    ledger_free(&ledger);
    model_free(model);
    return sound;
}

static enum exit_status run(const struct invocation *invocation) {
    const struct lint_settings *settings = invocation->settings;
    struct arena arena = {0};
    struct error error;
    bool sound = settings->parse_only ? check_syntax(invocation, &arena, &error)
                                      : outline_model(invocation, &arena, &error);
    arena_free(&arena);
    return sound ? EXIT_CONFORMS : console_fail(invocation, &error);
}

static const struct option_spec options[] = {{"--parse-only", OPTION_FLAG,
                                              offsetof(struct lint_settings, parse_only), NULL,
                                              "Read just the syntax of this .tla, .cfg or .mon"},
                                             {0}};

const struct command lint_command = {
    .name = "lint",
    .operands = "Spec.tla",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Load a model and list its actions, guards and obligations",
    .example = "monitord lint models/pingpong/PingPong.tla",
    .shared = SHARED_MODEL | SHARED_JSON,
    .options = options,
    .settings_size = sizeof(struct lint_settings),
    .run = run,
};
