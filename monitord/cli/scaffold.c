/* monitord scaffold: writes a model's starter .mon file and its typed header. */
#include "scaffold/scaffold.h"

#include "cli/console.h"
#include "cli/system.h"
#include "report/report.h"
#include "syntax/source.h"

#include <errno.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

struct scaffold_settings {
    const char *header, *prefix;
    bool force;
};

enum fate { FATE_CREATED, FATE_REPLACED, FATE_UNCHANGED, FATE_KEPT };
static const char *const fate_names[] = {"created", "replaced", "unchanged", "kept"};

struct output {
    const char *role, *path;
    struct text content;
    enum fate fate;
};

/* Even a link that leads nowhere is the user's. */
static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

static bool decide_header(struct output *header, bool force, struct error *error) {
    struct stat status;
    if (!exists(header->path))
        return true;
    if (stat(header->path, &status) != 0 || !S_ISREG(status.st_mode))
        return error_fail(error, "%s is not a regular file", header->path);
    struct host host = system_host();
    struct text old = {0};
    bool readable = host.read_file(NULL, header->path, &old, error) == HOST_READ_OK;
    bool ours = scaffold_header_is_unedited(&old);
    bool same = ours && strcmp(old.bytes, header->content.bytes) == 0;
    text_free(&old);
    header->fate = same ? FATE_UNCHANGED : FATE_REPLACED;
    if (!readable || ours || force)
        return readable;
    return error_fail(error,
                      "%s was edited, or not written by scaffold, so nothing was written: name "
                      "another file with --header, or replace it with --force",
                      header->path);
}

/* Leaves no part of a file behind. */
static bool create_file(const char *path, const struct text *content) {
    FILE *file = fopen(path, "wxe");
    if (!file)
        return false;
    bool whole = fwrite(content->bytes, 1, content->length, file) == content->length;
    if (fclose(file) == 0 && whole)
        return true;
    int cause = errno;
    unlink(path);
    errno = cause;
    return false;
}

/* In one step, so that a build that is under way never reads half a header. */
static bool replace_file(const char *path, const struct text *content, struct arena *arena) {
    char target[PATH_MAX];
    if (!realpath(path, target))
        return false;
    const char *draft = arena_printf(arena, "%s.%d.new", target, (int)getpid());
    if (!create_file(draft, content))
        return false;
    if (rename(draft, target) == 0)
        return true;
    int cause = errno;
    unlink(draft);
    errno = cause;
    return false;
}

static bool write_output(const struct output *output, struct arena *arena, struct error *error) {
    if ((output->fate == FATE_CREATED && !create_file(output->path, &output->content)) ||
        (output->fate == FATE_REPLACED && !replace_file(output->path, &output->content, arena)))
        return error_fail(error, "%s: cannot write it: %s", output->path, strerror(errno));
    return true;
}

static void announce(const struct invocation *invocation, const struct output *outputs,
                     size_t count, struct arena *arena) {
    struct datum result = datum_empty(DATUM_OBJECT);
    struct text lines = {0};
    for (const struct output *output = outputs; output < outputs + count; output++) {
        struct datum file = datum_empty(DATUM_OBJECT);
        datum_put(arena, &file, "file", datum_literal(output->path));
        datum_put(arena, &file, "outcome", datum_literal(fate_names[output->fate]));
        datum_put(arena, &result, output->role, file);
        text_printf(&lines, "%s ", fate_names[output->fate]);
        report_escape(&lines, output->path, strlen(output->path), false);
        text_add_char(&lines, '\n');
    }
    if (invocation->shared.json)
        console_write_json(&result);
    else
        console_write(stdout, &lines);
    text_free(&lines);
}

static bool compose(const struct invocation *invocation, struct output *monitor,
                    struct output *header, struct error *error) {
    const struct scaffold_settings *settings = invocation->settings;
    struct host host = system_host();
    struct model_files files = system_model_files(invocation);
    monitor->fate = exists(monitor->path) ? FATE_KEPT : FATE_CREATED;
    files.monitor = monitor->fate == FATE_KEPT ? monitor->path : "/dev/null";
    struct model *model = model_load(&files, &host, error);
    if (!model)
        return false;
    scaffold_monitor(&monitor->content, model);
    scaffold_header(&header->content, model, settings->prefix);
    model_free(model);
    return true;
}

static enum exit_status run(const struct invocation *invocation) {
    const struct scaffold_settings *settings = invocation->settings;
    if (settings->prefix && !scaffold_is_prefix(settings->prefix))
        return console_misuse(invocation,
                              "--prefix: '%s' is not a letter followed by letters, digits and _",
                              settings->prefix);
    struct arena arena = {0};
    struct error error;
    const char *spec = invocation->operands.items[0];
    struct output outputs[] = {{.role = "monitor", .path = invocation->shared.monitor},
                               {.role = "header", .path = settings->header}};
    struct output *monitor = &outputs[0], *header = &outputs[1];
    monitor->path = monitor->path ? monitor->path : source_path_beside(&arena, spec, ".mon");
    header->path = header->path ? header->path : source_path_beside(&arena, spec, "_ghost.h");
    bool done = compose(invocation, monitor, header, &error) &&
                decide_header(header, settings->force, &error) &&
                write_output(header, &arena, &error) && write_output(monitor, &arena, &error);
    if (done)
        announce(invocation, outputs, COUNT_OF(outputs), &arena);
    text_free(&monitor->content);
    text_free(&header->content);
    arena_free(&arena);
    return done ? EXIT_CONFORMS : console_fail(invocation, &error);
}

#define AT(member) offsetof(struct scaffold_settings, member)

static const struct option_spec options[] = {
    {"--header", OPTION_TEXT, AT(header), "FILE", "Write the header here (default: Spec_ghost.h)"},
    {"--prefix", OPTION_TEXT, AT(prefix), "NAME",
     "Begin its names with this (default: the module's name)"},
    {"--force", OPTION_FLAG, AT(force), NULL, "Replace the header even if it was edited"},
    {0}};

const struct command scaffold_command = {
    .name = "scaffold",
    .operands = "Spec.tla",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Write a starter .mon file and a typed C header for a model",
    .description = "The header has a function for each action and variable, so that a misspelt\n"
                   "label or a wrong argument fails to compile. Run it again when the model\n"
                   "changes. A .mon file that exists is read, and never replaced.\n",
    .example = "monitord scaffold Bank.tla --header src/bank_ghost.h",
    .shared = SHARED_MODEL | SHARED_JSON,
    .options = options,
    .settings_size = sizeof(struct scaffold_settings),
    .run = run,
};
