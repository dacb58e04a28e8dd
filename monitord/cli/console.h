/* What commands say, and where: results on standard output, complaints on standard error. */
#pragma once

#include "cli/command.h"

#include <stdio.h>

/* Whether the stream is a terminal that takes escape sequences. */
bool console_is_terminal(FILE *stream);
/* Whether it is, and NO_COLOR does not forbid colour. */
bool console_has_colour(FILE *stream);

/* Writes the text as it is, and frees it. main notices if standard output could not be written.
 */
void console_write(FILE *stream, struct text *text);
/* Writes the datum to standard output as one line of JSON. */
void console_write_json(const struct datum *datum);

/* These write to standard error, escape control characters, and add the newline. */
void console_warn(const char *format, ...) PRINTF_LIKE(1, 2);
/* Returns EXIT_BAD_INPUT. With --json, standard output also gets {"error": message}. */
enum exit_status console_fail(const struct invocation *invocation, const struct error *error);
/* As console_fail, and points to the command's --help. */
enum exit_status console_misuse(const struct invocation *invocation, const char *format, ...)
    PRINTF_LIKE(2, 3);
