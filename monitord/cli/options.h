/* Reads a command's arguments, and explains them, from its tables. */
#pragma once

#include "cli/command.h"

/* Free the invocation whatever the result. Where --help is among the arguments, it only sets
 * *wants_help. */
bool options_parse(const struct command *command, int count, char *const *arguments,
                   struct invocation *invocation, bool *wants_help, struct error *error);
void invocation_free(struct invocation *invocation);
/* On the command line. */
bool option_was_given(const struct invocation *invocation, const char *name);

void options_print_help(struct text *out, const struct command *command);

/* Steps through a command's options, its own first. Start with {.command}. */
struct option_walk {
    const struct command *command;
    size_t own, shared;
    const struct option_spec *spec;
    bool is_shared;
};

bool option_next(struct option_walk *walk);
/* Walks on to the option with this name, dashes included. */
bool option_find(struct option_walk *walk, const char *name, struct error *error);
/* Where the invocation holds the option at which the walk stands. */
void *option_target(const struct option_walk *walk, struct invocation *invocation);
/* Reads the value of any option but a flag. The target may keep the string. */
bool option_store(const struct option_spec *spec, const char *value, void *target,
                  struct error *error);
