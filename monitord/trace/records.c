#include "trace/records.h"

#include "trace/edn.h"
#include "json/json.h"
#include "json/numeral.h"

#include <ctype.h>
#include <string.h>

/* Consumes up to the next record, and gives its first byte. */
static int find_record(struct records *records) {
    struct scanner *scanner = &records->scanner;
    scanner_consume(scanner, scanner_skip_blank(scanner, 0));
    int first = scanner_peek(scanner, 0);
    if (first != SCANNER_END)
        records->line = scanner->line;
    return first;
}

static enum record_result cut_off(struct records *records, const char *words, struct error *error) {
    records->framing = FRAME_ENDED;
    records->cut_off = true;
    error_set(error, "%s", words);
    return RECORD_SKIPPED;
}

/* Parses and consumes the next `length` bytes. */
static enum record_result take_record(struct records *records, size_t length, struct arena *arena,
                                      struct datum *record, struct error *error) {
    struct scanner *scanner = &records->scanner;
    const char *at = scanner_bytes(scanner);
    if (scanner->edn ? edn_parse(&at, at + length, arena, record, error)
                     : json_parse_plain(at, length, arena, record, error)) {
        scanner_consume(scanner, length);
        return RECORD_READ;
    }
    /* Only what a dying writer leaves is excused: an unfinished value on an unfinished line.
     * One of several lines may as well lack a bracket, and have swallowed the rest of the file. */
    bool complete;
    bool is_last = scanner_peek(scanner, length) == SCANNER_END;
    scanner_skip_value(scanner, 0, length, 0, &complete);
    bool spans_lines = memchr(scanner_bytes(scanner), '\n', length) != NULL;
    if (complete || !is_last || spans_lines)
        return RECORD_FAILED;
    return cut_off(records, "the last line is cut off, and was skipped", error);
}

static enum record_result next_value(struct records *records, struct arena *arena,
                                     struct datum *record, struct error *error) {
    bool complete;
    size_t length = scanner_skip_value(&records->scanner, 0, SIZE_MAX, 0, &complete);
    return take_record(records, length, arena, record, error);
}

/* What follows the list in its document holds no step. */
static enum record_result leave_list(struct records *records, struct error *error) {
    struct scanner *scanner = &records->scanner;
    bool complete = true;
    scanner_consume(scanner, 1);
    if (records->depth)
        scanner_consume(scanner,
                        scanner_skip_value(scanner, 0, SIZE_MAX, records->depth, &complete));
    if (find_record(records) != SCANNER_END) {
        error_set(error, "there is more text after the end of the trace");
        return RECORD_FAILED;
    }
    records->framing = FRAME_ENDED;
    return complete ? RECORD_END : cut_off(records, "the file is cut off after its steps", error);
}

static enum record_result next_item(struct records *records, struct arena *arena,
                                    struct datum *record, struct error *error) {
    struct scanner *scanner = &records->scanner;
    int first = find_record(records);
    bool separated = scanner->edn || !records->in_list;
    if (first == ',' && !separated) {
        scanner_consume(scanner, 1);
        first = find_record(records);
        separated = true;
    }
    if (first == SCANNER_END)
        return cut_off(records, "the file is cut off: its list is never closed", error);
    if (first == ']' || (first == ')' && scanner->edn))
        return leave_list(records, error);
    if (!separated) {
        error_set(error, "not JSON: expected ',' or ']' after an item of the array");
        return RECORD_FAILED;
    }
    records->in_list = true;
    return next_value(records, arena, record, error);
}

static struct datum split_words(const char *at, const char *end, struct arena *arena) {
    struct datum words = datum_empty(DATUM_ARRAY);
    while (at < end) {
        const char *start = at;
        while (at < end && *at != ' ' && *at != '\t')
            at++;
        if (at > start)
            datum_push(arena, &words, datum_literal(arena_strndup(arena, start, at - start)));
        at += at < end;
    }
    return words;
}

/* The offset of the next `{"` before `end`, or `end`. */
static size_t find_object(const char *line, size_t offset, size_t end) {
    for (; offset < end; offset++)
        if (line[offset] == '{' && line[offset + 1 + strspn(line + offset + 1, " ")] == '"')
            break;
    return offset;
}

/* These two read a line of `length` bytes, and give RECORD_END for one that holds no record. */

static enum record_result read_log_line(struct records *records, size_t length, struct arena *arena,
                                        struct datum *record, struct error *error) {
    const char *line = scanner_bytes(&records->scanner);
    size_t start = find_object(line, 0, length);
    if (start == length)
        return RECORD_END;
    records->prefix = split_words(line, line + start, arena);
    if (json_parse_plain(line + start, length - start, arena, record, error))
        return RECORD_READ;
    bool complete;
    size_t end = scanner_skip_value(&records->scanner, start, length, 0, &complete);
    if (json_parse_plain(line + start, end - start, arena, record, error))
        return RECORD_READ;
    if (!complete && scanner_peek(&records->scanner, length) == SCANNER_END)
        return cut_off(records, "the last line is cut off, and was skipped", error);
    *record = datum_literal(arena_strndup(arena, scanner_bytes(&records->scanner), length));
    return RECORD_BROKEN;
}

static bool is_operation_type(const struct datum *word) {
    return strcmp(word->string, ":invoke") == 0 || strcmp(word->string, ":ok") == 0 ||
           strcmp(word->string, ":fail") == 0 || strcmp(word->string, ":info") == 0;
}

static enum record_result read_jepsen_line(struct records *records, size_t length,
                                           struct arena *arena, struct datum *record,
                                           struct error *error) {
    static const char *const keys[] = {"type", "f", "value"};
    const char *line = scanner_bytes(&records->scanner);
    struct datum words = split_words(line, line + length, arena), value;
    for (size_t i = 1; i < words.count; i++) {
        const struct datum *type = &words.items[i], *process = type - 1;
        if (!is_operation_type(type) || !isdigit((unsigned char)process->string[0]))
            continue;
        const char *at = memmem(line, length, type->string, type->count);
        *record = datum_empty(DATUM_OBJECT);
        datum_put(arena, record, "process", numeral_datum(arena, process->string, process->count));
        for (size_t key = 0; key < COUNT_OF(keys); key++) {
            if (!edn_parse(&at, line + length, arena, &value, error))
                return RECORD_FAILED;
            datum_put(arena, record, keys[key], value);
        }
        return RECORD_READ;
    }
    return RECORD_END;
}

static enum record_result next_among_noise(struct records *records, struct arena *arena,
                                           struct datum *record, struct error *error) {
    enum record_result result = RECORD_END;
    while (result == RECORD_END && find_record(records) != SCANNER_END) {
        arena_reset(arena);
        size_t length = scanner_skip_line(&records->scanner, 0);
        result = records->framing == FRAME_LOG
                     ? read_log_line(records, length, arena, record, error)
                     : read_jepsen_line(records, length, arena, record, error);
        scanner_consume(&records->scanner, length);
    }
    return result;
}

static enum record_result next_record(struct records *records, struct arena *arena,
                                      struct datum *record, struct error *error) {
    switch (records->framing) {
    case FRAME_LINES:
        if (find_record(records) == SCANNER_END)
            return RECORD_END;
        return take_record(records, scanner_skip_line(&records->scanner, 0), arena, record, error);
    case FRAME_VALUES:
        if (find_record(records) == SCANNER_END)
            return RECORD_END;
        return next_value(records, arena, record, error);
    case FRAME_LIST:
        return next_item(records, arena, record, error);
    case FRAME_ENDED:
        return RECORD_END;
    default:
        return next_among_noise(records, arena, record, error);
    }
}

enum record_result records_next(struct records *records, struct arena *arena, struct datum *record,
                                struct error *error) {
    arena_reset(arena);
    records->prefix = datum_empty(DATUM_ARRAY);
    enum record_result result = next_record(records, arena, record, error);
    if (records->scanner.result == UNPACK_FAILED) {
        *error = records->scanner.failure;
        return RECORD_FAILED;
    }
    if (result == RECORD_END && records->scanner.result == UNPACK_CUT_OFF && !records->cut_off)
        return cut_off(records, "the compressed data is cut off after this line", error);
    return result;
}
