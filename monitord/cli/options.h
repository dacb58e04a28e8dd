/* Reads a command's arguments, and explains them, from its tables. */
#pragma once

#include "cli/command.h"

/* Free the invocation whatever the result. Where --help is among the arguments, it only sets
 * *wants_help. */
bool options_parse(const struct command *command, int count, char *const *arguments,
                   struct invocation *invocation, bool *wants_help, struct error *error);
void invocation_free(struct invocation *invocation);

void options_print_help(struct text *out, const struct command *command);
