/* monitord generate */
#include "cli/generate.h"

#include "cli/console.h"

static const struct {
    const char *name;
    void (*write)(struct text *out, const struct program *program);
} formats[] = {{"man", generate_man_page},
               {"bash", generate_bash},
               {"zsh", generate_zsh},
               {"fish", generate_fish}};

static enum exit_status run(const struct invocation *invocation) {
    const char *wanted = invocation->operands.items[0];
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (strcmp(wanted, formats[i].name) != 0)
            continue;
        struct text out = {0};
        formats[i].write(&out, &invocation->program);
        console_write(stdout, &out);
        return EXIT_CONFORMS;
    }
    return console_misuse(invocation, "'%s' is not one of %s", wanted, generate_command.operands);
}

const struct command generate_command = {
    .name = "generate",
    .operands = "man|bash|zsh|fish",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Print the man page, or a shell's completion script",
    .example = "source <(monitord generate bash)",
    .run = run,
};
