/* The real world, as commands hand it to the core. */
#pragma once

#include "cli/command.h"
#include "trace/reader.h"

/* Reads real files and the real environment, and prints to standard error. `context` and
 * `interrupted` are NULL, and the caller's to set. */
struct host system_host(void);

/* Creates or replaces the file. */
bool system_write_file(const char *path, const struct text *content, struct error *error);

/* The monotonic clock. */
nanos system_now(void);

/* The first operand as the specification, with --config, --monitor and -I. */
struct model_files system_model_files(const struct invocation *invocation);

/* --format and --monitor. */
struct trace_options system_trace_options(const struct invocation *invocation,
                                          const struct host *host);
