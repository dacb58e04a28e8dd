/* The text of a .tla, .cfg or .mon file, and places in it. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/host.h"

#include <stdint.h>

struct source {
    const char *path;
    const char *text; /* valid UTF-8 with LF line ends and no NUL before the final one */
    uint32_t length;
    const uint32_t *line_starts;
    uint32_t line_count;
};

/* The bytes [start, end) of a source's text. */
struct span {
    const struct source *source;
    uint32_t start, end;
};

/* Decodes a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any
 * line ends. Bytes that are not UTF-8 are read as Latin-1. All is copied into the arena. */
const struct source *source_decode(struct arena *arena, const char *path, const char *bytes,
                                   size_t length, struct error *error);

/* Reads and decodes. A file that cannot be decoded is HOST_READ_FAILED. */
enum host_read source_read(struct arena *arena, const struct host *host, const char *path,
                           const struct source **source, struct error *error);

/* The path of a specification's companion: "dir/Spec.tla" and ".cfg" give "dir/Spec.cfg". */
const char *source_path_beside(struct arena *arena, const char *spec, const char *ending);

/* Of the span's start. Both count from 1, and a column is one character. */
uint32_t span_line(struct span span);
uint32_t span_column(struct span span);

/* From the start of `first` to the end of `last`. */
static inline struct span span_join(struct span first, struct span last) {
    return (struct span){first.source, first.start, last.end};
}

/* Appends "file:line:column". */
void span_print_place(struct text *out, struct span span);

/* Appends the span's text. If that has several lines, their comments are left out and they are
 * joined by single spaces. */
void span_quote(struct text *out, struct span span);

/* Sets "file:line:column: message", then the source line and a caret on lines of their own. */
void span_error(struct error *error, struct span span, const char *format, ...) PRINTF_LIKE(3, 4);
void span_verror(struct error *error, struct span span, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/* Sets the message and yields false. */
#define span_fail(...) (span_error(__VA_ARGS__), false)
