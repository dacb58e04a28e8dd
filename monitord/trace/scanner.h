/* A window on the decoded text of a file. It finds where lines and values end without parsing
 * them. Offsets count from the first byte not yet consumed. */
#pragma once

#include "trace/encoding.h"
#include "trace/unpack.h"

#include <stdint.h>

/* Start with {.unpacker, .line = 1}. */
struct scanner {
    struct unpacker *unpacker;
    struct encoding encoding;
    struct text undecoded, window;
    size_t start;              /* of what is not yet consumed, in the window */
    uint64_t line;             /* on which that begins */
    bool edn;                  /* commas are blank; there are comments and parentheses */
    enum unpack_result result; /* a failure looks like the end of the text */
    struct error failure;
};

void scanner_free(struct scanner *scanner);

/* Widens the window. False at the end of the text. */
bool scanner_fill(struct scanner *scanner);

/* Valid until the scanner next looks further ahead. */
static inline const char *scanner_bytes(const struct scanner *scanner) {
    return text_string(&scanner->window) + scanner->start;
}

enum { SCANNER_END = -1 };

static inline int scanner_peek(struct scanner *scanner, size_t offset) {
    while (scanner->start + offset >= scanner->window.length)
        if (!scanner_fill(scanner))
            return SCANNER_END;
    return (unsigned char)scanner->window.bytes[scanner->start + offset];
}

void scanner_consume(struct scanner *scanner, size_t length);

/* These give the offset at which something that begins at `offset` ends. */

/* White space and byte-order marks. */
size_t scanner_skip_blank(struct scanner *scanner, size_t offset);
/* Up to the line feed. */
size_t scanner_skip_line(struct scanner *scanner, size_t offset);
/* One value, by its brackets and quotes, or with `depth` the rest of so many open collections.
 * It gives up at `limit`, and at a line end inside a JSON string. */
size_t scanner_skip_value(struct scanner *scanner, size_t offset, size_t limit, size_t depth,
                          bool *complete);
