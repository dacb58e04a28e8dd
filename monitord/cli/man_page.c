/* monitord(1), in roff. */
#include "cli/generate.h"
#include "cli/options.h"

static const char closing[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nConforms, or done.\n"
    ".TP\n.B 1\nA violation. It outranks an inconclusive finding.\n"
    ".TP\n.B 2\nA bad model, trace or usage.\n"
    ".TP\n.B 3\nInconclusive.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B NO_COLOR\nIf set and not empty, nothing is printed in colour.\n"
    ".TP\n.BR http_proxy \", \" https_proxy \", \" no_proxy\nThe proxy for alerts.\n"
    ".SH FILES\n"
    ".TP\n.IR Spec .tla \", \" Spec .cfg\nThe specification and its configuration, as for TLC.\n"
    ".TP\n.IR Spec .mon\nWhat only a monitor needs: guards, the environment and horizons.\n"
    ".SH SEE ALSO\n"
    "The manual is installed in\n.IR share/doc/ghostlock/docs .\nBegin with\n.IR tutorial.md .\n";

/* Left alone, roff would take some characters as requests, and typeset others beyond pasting. */
static void add_roff(struct text *out, const char *words) {
    for (const char *at = words; *at; at++) {
        bool begins_line = out->bytes[out->length - 1] == '\n';
        if (*at == '\n' && begins_line)
            text_add(out, ".PP\n");
        else if (*at == '.' && begins_line)
            text_add(out, "\\&.");
        else if (*at == '-')
            text_add(out, "\\-");
        else if (*at == '\\')
            text_add(out, "\\e");
        else if (*at == '\'')
            text_add(out, "\\(aq");
        else
            text_add_char(out, *at);
    }
}

static void add_between(struct text *out, const char *before, const char *words,
                        const char *after) {
    text_add(out, before);
    add_roff(out, words);
    text_add(out, after);
}

static void add_option(struct text *out, const struct option_spec *option) {
    add_between(out, ".TP\n\\fB", option->name, "\\fR");
    if (option->value_name)
        add_between(out, " \\fI", option->value_name, "\\fR");
    add_between(out, "\n", option->help, ".\n");
}

static void add_command(struct text *out, const struct command *command) {
    add_between(out, ".SS monitord ", command->name, "");
    if (command->operands && *command->operands)
        add_between(out, " ", command->operands, "");
    add_between(out, "\n", command->summary, ".\n");
    if (command->description)
        add_between(out, ".PP\n", command->description, "");
    for (struct option_walk walk = {.command = command}; option_next(&walk);)
        add_option(out, walk.spec);
    add_between(out, ".PP\nExample:\n.IP\n.EX\n", command->example, "\n.EE\n");
}

void generate_man_page(struct text *out, const struct program *program) {
    text_add(out, ".TH MONITORD 1 \"\" \"ghostlock " GHOSTLOCK_VERSION "\" \"User Commands\"\n"
                  ".nh\n.ad l\n"
                  ".SH NAME\nmonitord \\- check a system against its TLA+ specification\n"
                  ".SH SYNOPSIS\n.B monitord\n.I COMMAND\n.RI [ arguments ]\n.br\n"
                  ".B monitord\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n.B monitord \\-\\-version\n"
                  ".SH DESCRIPTION\n");
    add_roff(out, PROGRAM_PURPOSE
             "\nWrite an option as --name value or --name=value, anywhere among the operands;\n"
             "-- ends the options. A DURATION is a number and one of ns, us, ms, s, m, h, d.\n"
             "A SIZE is a number of bytes, perhaps with K, M, G or T.\n");
    text_add(out, ".SH COMMANDS\n");
    for (size_t i = 0; i < program->count; i++)
        add_command(out, program->commands[i]);
    text_add(out, closing);
}
