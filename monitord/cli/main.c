/* Finds the command and runs it. */
#include "base/spelling.h"
#include "cli/console.h"
#include "cli/handover.h"
#include "cli/options.h"

#include <fcntl.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &check_command,
#ifndef OFFLINE_COMMANDS_ONLY
    &serve_command,    &relay_command,   &send_command,
#endif
    &history_command,  &explain_command, &export_command,
    &lint_command,     &explore_command, &scaffold_command,
#ifndef OFFLINE_COMMANDS_ONLY
    &generate_command,
#endif
};

static bool is_left_to_the_whole(const char *word) {
#ifdef OFFLINE_COMMANDS_ONLY
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(word, commands[i]->name) == 0)
            return false;
    return true;
#else
    (void)word;
    return false;
#endif
}

static void print_overview(FILE *stream) {
    struct text out = {0};
    text_add(&out, "Usage: monitord COMMAND [arguments]\n\n" PROGRAM_PURPOSE "\nCommands:\n");
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        text_printf(&out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    text_add(&out,
             "\n'monitord COMMAND --help' explains one; 'monitord --version' gives the version.\n"
             "Exit status: 0 conforms, 1 violation, 2 bad input or usage, 3 inconclusive.\n"
             "\nExample:\n  monitord check Spec.tla trace.ndjson\n");
    console_write(stream, &out);
}

/* Complains if there is none. */
static const struct command *find_command(const char *name) {
    struct spelling spelling = {.written = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i]->name) == 0)
            return commands[i];
        spelling_offer(&spelling, commands[i]->name);
    }
    if (spelling.nearest)
        console_warn("monitord: there is no command '%s': did you mean '%s'?", name,
                     spelling.nearest);
    else
        console_warn("monitord: there is no command '%s'; 'monitord --help' lists them", name);
    return NULL;
}

static enum exit_status print_help(const struct command *command) {
    struct text out = {0};
    options_print_help(&out, command);
    console_write(stdout, &out);
    return EXIT_CONFORMS;
}

static enum exit_status run_command(const struct command *command, int count, char **arguments) {
    struct invocation invocation;
    struct error error;
    bool wants_help;
    enum exit_status status;
    bool understood = options_parse(command, count, arguments, &invocation, &wants_help, &error);
    invocation.program = (struct program){commands, COUNT_OF(commands)};
    if (!understood)
        status = console_misuse(&invocation, "%s", error.message);
    else
        status = wants_help ? print_help(command) : command->run(&invocation);
    invocation_free(&invocation);
    return status;
}

static enum exit_status dispatch(int count, char **words) {
    if (count == 0) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(words[0], "--version") == 0) {
        puts("monitord (ghostlock) " GHOSTLOCK_VERSION);
        return EXIT_CONFORMS;
    }
    bool wants_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    if (wants_help && count == 1) {
        print_overview(stdout);
        return EXIT_CONFORMS;
    }
    const struct command *command = find_command(words[wants_help]);
    if (!command)
        return EXIT_BAD_INPUT;
    return wants_help ? print_help(command) : run_command(command, count - 1, words + 1);
}

/* A socket that took the number of a closed stream would receive its text, and libuv aborts on
 * closing one. Each stand-in is open the wrong way, so that using it still fails. */
static void occupy_closed_streams(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

int main(int argc, char **argv) {
    occupy_closed_streams();
    if (is_left_to_the_whole(argc > 1 ? argv[1] : "")) {
        hand_over(argv);
        return EXIT_BAD_INPUT;
    }
    enum exit_status status = dispatch(argc > 0 ? argc - 1 : 0, argv + 1);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    console_warn("monitord: standard output could not be written");
    return EXIT_BAD_INPUT;
}
