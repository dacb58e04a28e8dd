/* The man page and the shells' completions, written from the commands' definitions. */
#pragma once

#include "cli/command.h"

void generate_man_page(struct text *out, const struct program *program);
void generate_bash(struct text *out, const struct program *program);
void generate_zsh(struct text *out, const struct program *program);
void generate_fish(struct text *out, const struct program *program);
