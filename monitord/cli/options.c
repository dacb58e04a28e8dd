#include "cli/options.h"

#include "base/spelling.h"
#include "cli/options_file.h"
#include "json/utf8.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>

#define SHARED(member) offsetof(struct shared_settings, member)

static const struct shared_option {
    unsigned groups;
    struct option_spec spec;
} shared_options[] = {
    {SHARED_MODEL,
     {"--config", OPTION_TEXT, SHARED(config), "FILE", "TLC's configuration (default: Spec.cfg)"}},
    {SHARED_MODEL,
     {"--monitor", OPTION_TEXT, SHARED(monitor), "FILE",
      "The .mon file (default: Spec.mon, if there)"}},
    {SHARED_LOG,
     {"--monitor", OPTION_TEXT, SHARED(monitor), "FILE",
      "The .mon file whose LOG statements say how to read a log"}},
    {SHARED_MODEL,
     {"-I", OPTION_LIST, SHARED(include_folders), "DIR", "Look for modules here too; repeatable"}},
    {SHARED_TRACE,
     {"--format", OPTION_CHOICE, SHARED(format), "events|updates|itf|tlc|jepsen|log",
      "The traces' format (default: told from the content)"}},
    {SHARED_ENGINE,
     {"--skew", OPTION_DURATION, SHARED(engine.skew), "DURATION",
      "How far the nodes' clocks may differ (default: 0)"}},
    {SHARED_LIVE,
     {"--lateness", OPTION_DURATION, SHARED(engine.lateness), "DURATION",
      "How long to wait for a silent node (default: 1s)"}},
    {SHARED_ENGINE,
     {"--horizon", OPTION_DURATION, SHARED(engine.horizon), "DURATION",
      "For liveness that has no WITHIN (default: 60s)"}},
    {SHARED_BUDGET,
     {"--budget", OPTION_DURATION, SHARED(budget), "DURATION",
      "Give up the search after this long (default: never)"}},
    {SHARED_ENGINE,
     {"--effort", OPTION_COUNT, SHARED(engine.effort), "TICKS",
      "The most search for one section; a tick is some 10ns (default: 500000000)"}},
    {SHARED_ENGINE,
     {"--memory", OPTION_SIZE, SHARED(engine.memory), "SIZE",
      "The most memory for the search (default: 1G)"}},
    {SHARED_JSON, {"--json", OPTION_FLAG, SHARED(json), NULL, "Print one JSON object"}},
    {SHARED_JSON_LINES,
     {"--json", OPTION_FLAG, SHARED(json), NULL, "Print one JSON object a line"}},
    {SHARED_FILE,
     {"--options", OPTION_TEXT, SHARED(options_file), "FILE",
      "Read further options from here, as lines of name = value"}},
};

bool option_next(struct option_walk *walk) {
    const struct option_spec *own = walk->command->options;
    if (own && own[walk->own].name) {
        walk->spec = &own[walk->own++];
        return true;
    }
    walk->is_shared = true;
    while (walk->shared < COUNT_OF(shared_options)) {
        const struct shared_option *option = &shared_options[walk->shared++];
        walk->spec = &option->spec;
        if (option->groups & walk->command->shared)
            return true;
    }
    return false;
}

void *option_target(const struct option_walk *walk, struct invocation *invocation) {
    return (walk->is_shared ? (char *)&invocation->shared : (char *)invocation->settings) +
           walk->spec->offset;
}

bool option_find(struct option_walk *walk, const char *name, struct error *error) {
    struct spelling spelling = {.written = name};
    while (option_next(walk)) {
        if (strcmp(walk->spec->name, name) == 0)
            return true;
        if (walk->spec->name[1] == '-')
            spelling_offer(&spelling, walk->spec->name);
    }
    error_set(error, "%s has no option %s", walk->command->name, name);
    if (spelling.nearest)
        error_append(error, ": did you mean %s?", spelling.nearest);
    return false;
}

static bool is_choice(const char *word, const char *choices) {
    for (size_t length; *choices; choices += length + (choices[length] != '\0')) {
        length = strcspn(choices, "|");
        if (strlen(word) == length && strncmp(word, choices, length) == 0)
            return true;
    }
    return false;
}

/* Gives what follows the digits, or NULL. */
static const char *read_digits(const char *text, uint64_t *number) {
    char *end;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return isdigit((unsigned char)text[0]) && errno == 0 ? end : NULL;
}

static bool read_size(const char *text, size_t *size) {
    static const char units[] = "KMGT";
    uint64_t number;
    const char *rest = read_digits(text, &number);
    if (!rest)
        return false;
    const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    rest += unit != NULL;
    return (!*rest || strcmp(rest, "B") == 0 || (unit && strcmp(rest, "iB") == 0)) &&
           !__builtin_mul_overflow(number, unit ? (uint64_t)1024 << 10 * (unit - units) : 1, size);
}

bool option_store(const struct option_spec *spec, const char *value, void *target,
                  struct error *error) {
    const char *rest;
    switch (spec->kind) {
    case OPTION_LIST:
        vector_push((string_list *)target, value);
        return true;
    case OPTION_COUNT:
        return ((rest = read_digits(value, target)) && !*rest) ||
               error_fail(error, "'%s' is not a whole number", value);
    case OPTION_DURATION:
        return duration_parse(value, strlen(value), target, error);
    case OPTION_SIZE:
        return read_size(value, target) ||
               error_fail(error, "'%s' is not a size such as 4096, 64K, 512M or 2G", value);
    default:
        *(const char **)target = value;
        return spec->kind == OPTION_TEXT || is_choice(value, spec->value_name) ||
               error_fail(error, "'%s' is not one of %s", value, spec->value_name);
    }
}

/* Reads "--name", "--name value", "--name=value" or "-Xvalue", and moves *at to its last word. */
static bool read_option(struct invocation *invocation, char *const **at, char *const *end,
                        string_list *given, struct error *error) {
    const char *word = **at;
    bool is_long = word[1] == '-';
    int length =
        is_long || (word[2] && islower((unsigned char)word[1])) ? (int)strcspn(word, "=") : 2;
    const char *value = word[length] ? word + length + (word[length] == '=') : NULL;
    enum { LONGEST = 63 };
    char name[LONGEST + 1];
    snprintf(name, sizeof name, "%.*s", utf8_fit(word, length < LONGEST ? length : LONGEST), word);

    struct option_walk walk = {.command = invocation->command};
    if (!option_find(&walk, name, error))
        return false;
    vector_push(given, walk.spec->name);
    if (walk.spec->kind == OPTION_FLAG) {
        *(bool *)option_target(&walk, invocation) = true;
        return !value || error_fail(error, "%s takes no value", name);
    }
    if (!value && (*at + 1 == end || strncmp((*at)[1], "--", 2) == 0))
        return error_fail(error, "%s needs a value: %s", name, walk.spec->value_name);
    if (option_store(walk.spec, value ? value : *++*at, option_target(&walk, invocation), error))
        return true;
    error_prefix(error, "%s: ", name);
    return false;
}

static bool read_words(struct invocation *invocation, char *const *at, char *const *end,
                       string_list *given, struct error *error) {
    for (bool options_ended = false; at < end; at++) {
        if (options_ended || (*at)[0] != '-' || !(*at)[1])
            vector_push(&invocation->operands, *at);
        else if (strcmp(*at, "--") == 0)
            options_ended = true;
        else if (!read_option(invocation, &at, end, given, error))
            return false;
    }
    return true;
}

static bool has_word(int count, char *const *arguments, const char *word) {
    for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++)
        if (strcmp(arguments[i], word) == 0)
            return true;
    return false;
}

static bool check_operands(const struct invocation *invocation, struct error *error) {
    const struct command *command = invocation->command;
    if (invocation->operands.count < command->least_operands) {
        error_set(error, "%s needs %s", command->name, command->operands);
        if (invocation->shared.options_file)
            error_append(error, ", or a line 'spec = Spec.tla' in %s",
                         invocation->shared.options_file);
        return false;
    }
    if (invocation->operands.count > command->most_operands)
        return error_fail(error, "%s does not expect '%s'", command->name,
                          invocation->operands.items[command->most_operands]);
    return true;
}

bool options_parse(const struct command *command, int count, char *const *arguments,
                   struct invocation *invocation, bool *wants_help, struct error *error) {
    *invocation = (struct invocation){.command = command};
    invocation->shared.budget = TIME_NEVER;
    invocation->shared.engine = engine_default_options();
    /* Known early, so that a mistake in the options before it is answered in JSON too. */
    invocation->shared.json =
        command->shared & (SHARED_JSON | SHARED_JSON_LINES) && has_word(count, arguments, "--json");
    if (command->settings_size)
        invocation->settings = must_zalloc(command->settings_size);
    if (command->settings_size && command->defaults)
        memcpy(invocation->settings, command->defaults, command->settings_size);
    *wants_help = has_word(count, arguments, "--help") || has_word(count, arguments, "-h");
    if (*wants_help)
        return true;

    string_list *given = &invocation->given;
    return read_words(invocation, arguments, arguments + count, given, error) &&
           (!invocation->shared.options_file || options_file_read(invocation, given, error)) &&
           check_operands(invocation, error);
}

bool option_was_given(const struct invocation *invocation, const char *name) {
    VECTOR_EACH(given, &invocation->given)
        if (strcmp(*given, name) == 0)
            return true;
    return false;
}

void invocation_free(struct invocation *invocation) {
    for (struct option_walk walk = {.command = invocation->command}; option_next(&walk);)
        if (walk.spec->kind == OPTION_LIST)
            vector_free((string_list *)option_target(&walk, invocation));
    vector_free(&invocation->operands);
    vector_free(&invocation->given);
    vector_free(&invocation->filed);
    arena_free(&invocation->arena);
    free(invocation->settings);
}

/* The length of the words that fit the width, or else of the first. */
static int fitting_words(const char *words, size_t width) {
    size_t length = strcspn(words, " ");
    for (size_t next;
         words[length] && (next = length + 1 + strcspn(words + length + 1, " ")) <= width;)
        length = next;
    return (int)length;
}

static void print_option(struct text *out, const struct option_spec *spec) {
    enum { HELP_COLUMN = 24, HELP_WIDTH = 80 - HELP_COLUMN };
    size_t start = out->length;
    text_printf(out, "  %s", spec->name);
    if (spec->value_name)
        text_printf(out, " %s", spec->value_name);
    int width = (int)(out->length - start);
    if (width + 2 > HELP_COLUMN) {
        text_add_char(out, '\n');
        width = 0;
    }
    for (const char *rest = spec->help; *rest; width = 0) {
        int length = fitting_words(rest, HELP_WIDTH);
        text_printf(out, "%*s%.*s\n", HELP_COLUMN - width, "", length, rest);
        rest += length + (rest[length] == ' ');
    }
}

void options_print_help(struct text *out, const struct command *command) {
    bool has_operands = command->operands && *command->operands;
    text_printf(out, "Usage: monitord %s%s%s [options]\n\n%s.\n", command->name,
                has_operands ? " " : "", has_operands ? command->operands : "", command->summary);
    if (command->description)
        text_printf(out, "\n%s", command->description);
    text_add(out, "\nOptions:\n");
    for (struct option_walk walk = {.command = command}; option_next(&walk);)
        print_option(out, walk.spec);
    print_option(out, &(struct option_spec){.name = "--help", .help = "Show this help"});
    text_printf(out, "\nExample:\n  %s\n", command->example);
}
