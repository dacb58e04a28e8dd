#include "trace/scanner.h"

#include <string.h>

enum { LONGEST_RECORD_MB = 256 };

void scanner_free(struct scanner *scanner) {
    unpacker_close(scanner->unpacker);
    text_free(&scanner->undecoded);
    text_free(&scanner->window);
}

bool scanner_fill(struct scanner *scanner) {
    if (scanner->result != UNPACK_MORE)
        return false;
    struct text *window = &scanner->window;
    size_t kept = window->length - scanner->start;
    if (kept >> 20 >= LONGEST_RECORD_MB) {
        scanner->result = UNPACK_FAILED;
        return error_fail(&scanner->failure, "one record is longer than %d MB", LONGEST_RECORD_MB);
    }
    if (scanner->start) {
        memmove(window->bytes, window->bytes + scanner->start, kept);
        text_truncate(window, kept);
        scanner->start = 0;
    }
    scanner->result = unpacker_read(scanner->unpacker, &scanner->undecoded, &scanner->failure);
    encoding_decode(&scanner->encoding, &scanner->undecoded, scanner->result != UNPACK_MORE,
                    window);
    return true;
}

void scanner_consume(struct scanner *scanner, size_t length) {
    const char *at = scanner_bytes(scanner), *end = at + length;
    for (; at < end && (at = memchr(at, '\n', end - at)); at++)
        scanner->line++;
    scanner->start += length;
}

static bool is_blank(const struct scanner *scanner, int byte) {
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t' ||
           (byte == ',' && scanner->edn);
}

size_t scanner_skip_blank(struct scanner *scanner, size_t offset) {
    for (;;) {
        int byte = scanner_peek(scanner, offset);
        if (is_blank(scanner, byte))
            offset++;
        else if (byte == ';' && scanner->edn)
            offset = scanner_skip_line(scanner, offset);
        else if (byte == 0xef && scanner_peek(scanner, offset + 1) == 0xbb &&
                 scanner_peek(scanner, offset + 2) == 0xbf)
            offset += 3;
        else
            return offset;
    }
}

size_t scanner_skip_line(struct scanner *scanner, size_t offset) {
    while (scanner_peek(scanner, offset) != SCANNER_END) {
        const char *bytes = scanner_bytes(scanner);
        size_t available = scanner->window.length - scanner->start;
        const char *end = memchr(bytes + offset, '\n', available - offset);
        if (end)
            return end - bytes;
        offset = available;
    }
    return offset;
}

/* From just after the opening quote. */
static size_t skip_string(struct scanner *scanner, size_t offset, size_t limit, bool *complete) {
    bool escaped = false;
    *complete = false;
    for (; offset < limit && !*complete; offset++) {
        int byte = scanner_peek(scanner, offset);
        if (byte == SCANNER_END || (byte == '\n' && !scanner->edn))
            break;
        *complete = byte == '"' && !escaped;
        escaped = byte == '\\' && !escaped;
    }
    return offset;
}

static bool opens(const struct scanner *scanner, int byte) {
    return byte == '{' || byte == '[' || (byte == '(' && scanner->edn);
}

static bool closes(const struct scanner *scanner, int byte) {
    return byte == '}' || byte == ']' || (byte == ')' && scanner->edn);
}

size_t scanner_skip_value(struct scanner *scanner, size_t offset, size_t limit, size_t depth,
                          bool *complete) {
    size_t first = offset;
    bool tagged = scanner->edn && scanner_peek(scanner, offset) == '#';
    for (int byte; offset < limit && (byte = scanner_peek(scanner, offset)) != SCANNER_END;) {
        bool ends_word = byte == ',' || closes(scanner, byte) || is_blank(scanner, byte);
        *complete = true;
        if (depth == 0 && ends_word && offset > first && !tagged)
            return offset;
        offset++;
        if (byte == '"') {
            offset = skip_string(scanner, offset, limit, complete);
            if (!*complete || depth == 0)
                return offset;
        } else if (opens(scanner, byte)) {
            depth++;
        } else if (closes(scanner, byte) && (depth == 0 || --depth == 0)) {
            return offset;
        } else if (byte == ';' && scanner->edn) {
            offset = scanner_skip_line(scanner, offset);
        } else if (byte == '\\' && scanner->edn) {
            offset += scanner_peek(scanner, offset) != SCANNER_END;
        }
    }
    *complete = depth == 0 && !tagged;
    return offset;
}
