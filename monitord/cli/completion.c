/* Completion scripts for bash, zsh and fish. What a value may be is told from its name in --help.
 */
#include "cli/generate.h"
#include "cli/options.h"

enum offer { OFFER_NOTHING, OFFER_FILES, OFFER_FOLDERS, OFFER_WORDS };

static enum offer offer_for(const char *value_name) {
    if (strchr(value_name, '|'))
        return OFFER_WORDS;
    if (strcmp(value_name, "DIR") == 0)
        return OFFER_FOLDERS;
    bool is_file =
        strstr(value_name, "FILE") || strstr(value_name, "TRACE") || strstr(value_name, ".tla");
    return is_file ? OFFER_FILES : OFFER_NOTHING;
}

static const char *operands_of(const struct command *command) {
    return command->operands ? command->operands : "";
}

static void add_words(struct text *out, const char *choices) {
    for (; *choices; choices++)
        text_add_char(out, *choices == '|' ? ' ' : *choices);
}

/* For use between single quotes. A backslash goes before each of `special`. */
static void add_quoted(struct text *out, const char *words, const char *special) {
    for (; *words; words++) {
        if (*words == '\'')
            text_add(out, "'\\''");
        else
            text_printf(out, strchr(special, *words) ? "\\%c" : "%c", *words);
    }
}

static void add_command_names(struct text *out, const struct program *program) {
    for (size_t i = 0; i < program->count; i++)
        text_printf(out, "%s ", program->commands[i]->name);
}

/* Ends an arm of a `case` by setting compgen's arguments. */
static void add_bash_offer(struct text *out, const char *value_name) {
    static const char *const arguments[] = {"-W ''", "-f", "-d", "-W '"};
    enum offer offer = offer_for(value_name);
    text_printf(out, " offer=(%s", arguments[offer]);
    if (offer == OFFER_WORDS) {
        add_words(out, value_name);
        text_add_char(out, '\'');
    }
    text_add(out, ") ;;\n");
}

static void add_bash_command(struct text *out, const struct command *command) {
    for (struct option_walk walk = {.command = command}; option_next(&walk);) {
        if (!walk.spec->value_name)
            continue;
        text_printf(out, "    '%s %s '*)", command->name, walk.spec->name);
        add_bash_offer(out, walk.spec->value_name);
    }
    text_printf(out, "    '%s '*' -') offer=(-W '", command->name);
    for (struct option_walk walk = {.command = command}; option_next(&walk);)
        text_printf(out, "%s ", walk.spec->name);
    text_printf(out, "--help') ;;\n    '%s '*)", command->name);
    add_bash_offer(out, operands_of(command));
}

void generate_bash(struct text *out, const struct program *program) {
    text_add(out, "# Completion for monitord, from 'monitord generate bash'.\n"
                  "_monitord() {\n"
                  "    local word=$2 previous=$3 command=${COMP_WORDS[1]} offer=(-W '')\n"
                  "    # Bash cuts --name=value into three words.\n"
                  "    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
                  "    ((COMP_CWORD == 1)) && command=help\n"
                  "    case \"$command $previous ${word:0:1}\" in\n"
                  "    'help '*' -') offer=(-W '--help --version') ;;\n"
                  "    'help '*) offer=(-W '");
    add_command_names(out, program);
    text_add(out, "help') ;;\n");
    for (size_t i = 0; i < program->count; i++)
        add_bash_command(out, program->commands[i]);
    text_add(out, "    esac\n"
                  "    [[ ${offer[0]} == -W ]] || compopt -o filenames 2>/dev/null\n"
                  "    mapfile -t COMPREPLY < <(compgen \"${offer[@]}\" -- \"$word\")\n"
                  "}\n"
                  "complete -F _monitord monitord\n");
}

static void add_zsh_offer(struct text *out, const char *value_name) {
    static const char *const actions[] = {" ", "_files", "_files -/", "("};
    enum offer offer = offer_for(value_name);
    text_add_char(out, ':');
    add_quoted(out, value_name, ":");
    text_printf(out, ":%s", actions[offer]);
    if (offer == OFFER_WORDS) {
        add_words(out, value_name);
        text_add_char(out, ')');
    }
}

static void add_zsh_command(struct text *out, const struct command *command) {
    text_printf(out, "%s) _arguments -S '--help[Show the help]'", command->name);
    for (struct option_walk walk = {.command = command}; option_next(&walk);) {
        const struct option_spec *option = walk.spec;
        const char *joint = option->name[1] == '-' ? "=" : "+";
        text_printf(out, " \\\n    '%s%s%s[", option->kind == OPTION_LIST ? "*" : "", option->name,
                    option->value_name ? joint : "");
        add_quoted(out, option->help, "[]\\");
        text_add_char(out, ']');
        if (option->value_name)
            add_zsh_offer(out, option->value_name);
        text_add_char(out, '\'');
    }
    if (command->most_operands) {
        text_add(out, command->most_operands > 1 ? " \\\n    '*" : " \\\n    '");
        add_zsh_offer(out, operands_of(command));
        text_add_char(out, '\'');
    }
    text_add(out, " ;;\n");
}

void generate_zsh(struct text *out, const struct program *program) {
    text_add(out, "#compdef monitord\n# From 'monitord generate zsh'.\nlocal -a offered=(\n");
    for (size_t i = 0; i < program->count; i++) {
        text_printf(out, "    '%s:", program->commands[i]->name);
        add_quoted(out, program->commands[i]->summary, "");
        text_add(out, "'\n");
    }
    text_add(out, "    'help:Show the help'\n)\n"
                  "if ((CURRENT == 2)) || [[ $words[2] == help ]]; then\n"
                  "    [[ $PREFIX == -* ]] &&\n"
                  "        offered=('--help:Show the help' '--version:Show the version')\n"
                  "    _describe command offered\n    return\nfi\n"
                  "shift words\n((CURRENT--))\ncase $words[1] in\n");
    for (size_t i = 0; i < program->count; i++)
        add_zsh_command(out, program->commands[i]);
    text_add(out, "esac\n");
}

static void add_fish_offer(struct text *out, const char *value_name) {
    static const char *const arguments[] = {"", " -F", " -a '(__fish_complete_directories)'",
                                            " -a '"};
    enum offer offer = offer_for(value_name);
    text_add(out, arguments[offer]);
    if (offer == OFFER_WORDS) {
        add_words(out, value_name);
        text_add_char(out, '\'');
    }
}

static void end_fish_line(struct text *out, const char *description) {
    text_add(out, " -d '");
    add_quoted(out, description, "\\");
    text_add(out, "'\n");
}

static void begin_fish_line(struct text *out, const struct command *command) {
    text_printf(out, "complete -c monitord -n '__monitord_runs %s'", command->name);
}

static void add_fish_command(struct text *out, const struct command *command) {
    text_printf(out,
                "complete -c monitord -n '__fish_is_nth_token 1; or __monitord_runs help' -a %s",
                command->name);
    end_fish_line(out, command->summary);
    for (struct option_walk walk = {.command = command}; option_next(&walk);) {
        const struct option_spec *option = walk.spec;
        bool is_long = option->name[1] == '-';
        begin_fish_line(out, command);
        text_printf(out, " -%c %s", is_long ? 'l' : 's', option->name + 1 + is_long);
        if (option->value_name) {
            text_add(out, offer_for(option->value_name) == OFFER_FILES ? " -r" : " -x");
            add_fish_offer(out, option->value_name);
        }
        end_fish_line(out, option->help);
    }
    begin_fish_line(out, command);
    add_fish_offer(out, operands_of(command));
    text_add_char(out, '\n');
}

void generate_fish(struct text *out, const struct program *program) {
    text_add(out, "# Completion for monitord, from 'monitord generate fish'.\n"
                  "function __monitord_runs\n"
                  "    set -l words (commandline -opc)\n"
                  "    test \"$words[2]\" = $argv[1]\n"
                  "end\n"
                  "complete -c monitord -f\n"
                  "complete -c monitord -l help -d 'Show the help'\n"
                  "complete -c monitord -n '__fish_is_nth_token 1' -a help -d 'Show the help'\n"
                  "complete -c monitord -n '__fish_is_nth_token 1' -l version"
                  " -d 'Show the version'\n");
    for (size_t i = 0; i < program->count; i++)
        add_fish_command(out, program->commands[i]);
}
