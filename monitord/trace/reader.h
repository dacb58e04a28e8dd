/* Streams the events of one trace file, whatever its format, compression and encoding. */
#pragma once

#include "base/host.h"
#include "event/event.h"
#include "trace/settings.h"

struct trace_options {
    const char *format;  /* as --format spells it; NULL: tell it from the content */
    const char *monitor; /* a .mon whose LOG statements say how to read the file, or NULL */
    const char *spec; /* or NULL; with no `monitor`, the .mon beside it serves, if there is one */
    const struct host *host; /* reads the .mon */
};

struct trace_reader;

/* "-" is standard input. Events borrow the path as their `file`. */
struct trace_reader *trace_open(const char *path, const struct trace_options *options,
                                struct error *error);
void trace_close(struct trace_reader *reader);

/* What the file's first line asks for, if anything. Call it at most once, before trace_next. NULL
 * is as TRACE_ERROR. */
const struct trace_settings *trace_settings_of(struct trace_reader *reader, struct error *error);

enum trace_item {
    TRACE_EVENT,   /* the event is valid until the next call */
    TRACE_WARNING, /* input was skipped: the error says what, the event's `file` and `line` where */
    TRACE_END,
    TRACE_ERROR, /* the error begins with file:line; read no further */
};

enum trace_item trace_next(struct trace_reader *reader, struct event *event, struct error *error);

/* After TRACE_END: the line at which the file is cut off, or 0 if it is whole. */
uint64_t trace_cut_off_line(const struct trace_reader *reader);

/* The percentage of the file read so far, or -1 where its size is not known. */
int trace_percent_read(const struct trace_reader *reader);

/* Whether the LOG statements of the .mon make sense. */
bool trace_check_mapping(const struct trace_options *options, struct error *error);
