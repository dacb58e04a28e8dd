/* What a command is. Each has a file that defines its `struct command`, a declaration at the end
 * of this header, and a line in main.c's table. Parsing and --help come from that definition:
 *
 *     struct history_settings { const char *db; uint64_t limit; };
 *     static const struct option_spec options[] = {
 *         {"--db", OPTION_TEXT, offsetof(struct history_settings, db), "FILE", "The database"},
 *         {"--limit", OPTION_COUNT, offsetof(struct history_settings, limit), "N", "At most N"},
 *         {0}};
 *     static const struct history_settings defaults = {.limit = 100};
 *     const struct command history_command = {
 *         .name = "history", ..., .options = options,
 *         .defaults = &defaults, .settings_size = sizeof defaults, .run = run};
 */
#pragma once

#include "base/vector.h"
#include "engine/engine.h"

enum exit_status { EXIT_CONFORMS, EXIT_VIOLATION, EXIT_BAD_INPUT, EXIT_INCONCLUSIVE };

/* Each says what type stands at the option's offset. */
enum option_kind {
    OPTION_FLAG,     /* bool */
    OPTION_TEXT,     /* const char * */
    OPTION_CHOICE,   /* const char *: one of the words of `value_name`, as in "open|resolved" */
    OPTION_LIST,     /* string_list: the option may be repeated; the parser frees the list */
    OPTION_COUNT,    /* uint64_t */
    OPTION_DURATION, /* nanos */
    OPTION_SIZE,     /* size_t, in bytes: 4096, 64K, 512M, 2G */
};

struct option_spec {
    const char *name; /* with its dashes; NULL ends a table */
    enum option_kind kind;
    size_t offset;
    const char *value_name; /* for --help; NULL for a flag */
    const char *help;       /* one line, with the default if there is one */
};

/* The groups of options that commands share. */
enum shared_group {
    SHARED_MODEL = 1,        /* --config, --monitor, -I */
    SHARED_JSON = 2,         /* --json */
    SHARED_ENGINE = 4,       /* --skew, --horizon, --effort, --memory */
    SHARED_LIVE = 8,         /* --lateness */
    SHARED_BUDGET = 16,      /* --budget */
    SHARED_TRACE = 32,       /* --format */
    SHARED_FILE = 64,        /* --options */
    SHARED_LOG = 128,        /* --monitor, where there is no specification */
    SHARED_JSON_LINES = 256, /* --json, where the output goes on */
};

struct shared_settings {
    const char *config, *monitor, *format, *options_file; /* NULL if not given */
    string_list include_folders;
    bool json;
    nanos budget;                 /* of wall-clock time; TIME_NEVER if not given */
    struct engine_options engine; /* engine_default_options, changed by the options */
};

#define PROGRAM_PURPOSE                                                                            \
    "Checks that a running system, or a trace of one, does what its TLA+\n"                        \
    "specification allows.\n"

struct program {
    const struct command *const *commands;
    size_t count;
};

/* A value that came from the file of --options. */
struct filed_value {
    const char *text;
    uint32_t line;
};

/* One run of a command. Its strings live until the command returns. */
struct invocation {
    struct program program;
    const struct command *command;
    struct shared_settings shared;
    void *settings; /* the command's own: a copy of `defaults`, changed by the options */
    string_list operands;
    string_list given; /* the names of the options on the command line */
    VECTOR(struct filed_value) filed;
    struct arena arena; /* holds their text */
};

struct command {
    const char *name;
    const char *operands;                 /* for the usage line: "Spec.tla TRACE..." */
    size_t least_operands, most_operands; /* SIZE_MAX for no limit */
    const char *summary;                  /* one line, with no full stop */
    const char *description;              /* optional: whole lines, up to 80 columns */
    const char *example;                  /* a whole command line */
    unsigned shared;                      /* a set of shared_group */
    const struct option_spec *options;    /* optional, as are the next two */
    const void *defaults;
    size_t settings_size;
    enum exit_status (*run)(const struct invocation *invocation);
};

extern const struct command check_command;
extern const struct command serve_command;
extern const struct command relay_command;
extern const struct command send_command;
extern const struct command history_command;
extern const struct command explain_command;
extern const struct command export_command;
extern const struct command lint_command;
extern const struct command explore_command;
extern const struct command scaffold_command;
extern const struct command generate_command;
