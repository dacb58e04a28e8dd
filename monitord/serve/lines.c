/* The dialect of JSON Lines. Beside events it knows two messages: {"type": "hello", "token": ...}
 * and {"type": "flush"}. The daemon writes only to answer a flush or to refuse the connection, so
 * a node need never read. */
#include "net/secret.h"
#include "serve/voices.h"
#include "trace/event_json.h"
#include "json/json.h"

#include <inttypes.h>
#include <string.h>

enum { LONGEST_LINE = 16 << 20, LONGEST_HELLO = 8192, LARGEST_IDLE_BUFFER = 1 << 20 };

struct lines {
    struct peer *peer;
    struct voices voices;
    struct text input;
    size_t start, searched; /* the next line begins at `start`, and has no end before `searched` */
    bool discarding;        /* the rest of a line that was too long */
    bool warned_of_slip;
    uint64_t number;
    uint64_t flushes, flushed;
    struct arena arena;
};

static void *lines_open(struct peer *peer) {
    struct lines *lines = must_zalloc(sizeof *lines);
    lines->peer = lines->voices.peer = peer;
    return lines;
}

static void lines_free(void *state) {
    struct lines *lines = state;
    voices_free(&lines->voices);
    text_free(&lines->input);
    arena_free(&lines->arena);
    free(lines);
}

static void lines_feed(void *state, const char *bytes, size_t length) {
    struct lines *lines = state;
    struct text *input = &lines->input;
    if (lines->start) {
        memmove(input->bytes, input->bytes + lines->start, input->length - lines->start);
        text_truncate(input, input->length - lines->start);
        lines->searched -= lines->start;
        lines->start = 0;
    }
    if (!input->length && input->capacity > LARGEST_IDLE_BUFFER)
        text_free(input);
    text_append(input, bytes, length);
}

static void lines_refuse(void *state, const char *reason) {
    struct text *reply = &((struct lines *)state)->peer->reply;
    text_add(reply, "{\"type\":\"refused\",\"reason\":");
    json_write_string(reply, reason, strlen(reason));
    text_add(reply, "}\n");
}

static void skip_line(struct lines *lines, const struct datum *node, struct error *cause) {
    error_prefix(cause, "%s, line %" PRIu64 ": ", lines->peer->name, lines->number);
    voices_skip(&lines->voices, node, cause->message);
}

static bool has_type(const struct datum *document, const char *wanted) {
    const struct datum *type = datum_get(document, "type");
    return type && type->kind == DATUM_STRING && strcmp(type->string, wanted) == 0;
}

static bool check_hello(struct lines *lines, const struct datum *document, struct error *error) {
    const struct datum *token = datum_get(document, "token");
    if (!has_type(document, "hello") || !token || token->kind != DATUM_STRING)
        return error_fail(error, "a token is needed: the first line must be "
                                 "{\"type\": \"hello\", \"token\": \"...\"}");
    if (!token_matches(lines->peer->intake->host.token, token->string, token->count))
        return error_fail(error, "the token is wrong");
    peer_admit(lines->peer);
    return true;
}

static void take_event(struct lines *lines, struct datum *document) {
    struct event event;
    struct error cause;
    const char *slip = NULL;
    if (!event_from_document(document, &lines->arena, &event, lines->warned_of_slip ? NULL : &slip,
                             &cause))
        skip_line(lines, event.node.kind == DATUM_NULL ? NULL : &event.node, &cause);
    else if (!voices_deliver(&lines->voices, &event, &cause))
        skip_line(lines, &event.node, &cause);
    if (slip)
        monitor_skip(lines->peer->intake->monitor, NULL, "%s, line %" PRIu64 ": %s",
                     lines->peer->name, lines->number, slip);
    lines->warned_of_slip |= slip != NULL;
}

/* A web page can make a browser post lines of its choice to a port on loopback. */
static bool begins_http(const struct lines *lines, const char *line, size_t length) {
    return lines->number == 1 && line[0] != '{' && memmem(line, length, " HTTP/1.", 8);
}

/* False if the connection must be refused. */
static bool take_line(struct lines *lines, const char *line, size_t length, struct error *error) {
    if (++lines->number == 1 && length >= 3 && memcmp(line, "\xef\xbb\xbf", 3) == 0)
        line += 3, length -= 3;
    if (strspn(line, " \t\r") >= length)
        return true;
    if (begins_http(lines, line, length))
        return error_fail(error, "this address takes events, and not HTTP");
    arena_reset(&lines->arena);
    struct datum document;
    bool parsed = json_parse_plain(line, length, &lines->arena, &document, error);
    if (!lines->peer->admitted)
        return check_hello(lines, parsed ? &document : NULL, error);
    if (!parsed) {
        skip_line(lines, NULL, error);
    } else if (has_type(&document, "flush")) {
        lines->flushes++;
        lines->peer->waiting = true;
    } else if (!has_type(&document, "hello")) {
        take_event(lines, &document);
    }
    return !voices_are_too_many(&lines->voices, error);
}

/* Throws away a line that is too long. False if the connection must be refused. */
static bool limit_line(struct lines *lines, struct error *error) {
    size_t length = lines->searched - lines->start;
    if (!lines->peer->admitted && length > LONGEST_HELLO)
        return check_hello(lines, NULL, error);
    if (!lines->discarding && length > LONGEST_LINE) {
        lines->number++;
        error_set(error, "the line is longer than the limit of %d MiB", LONGEST_LINE >> 20);
        skip_line(lines, NULL, error);
        lines->discarding = true;
    }
    if (lines->discarding)
        lines->start = lines->searched;
    return true;
}

static enum dialect_outcome lines_take(void *state, size_t *quota, struct error *error) {
    struct lines *lines = state;
    const char *bytes = text_string(&lines->input);
    for (; *quota; --*quota) {
        const char *end =
            memchr(bytes + lines->searched, '\n', lines->input.length - lines->searched);
        lines->searched = end ? (size_t)(end - bytes) : lines->input.length;
        if (!limit_line(lines, error) ||
            (end && !lines->discarding &&
             !take_line(lines, bytes + lines->start, lines->searched - lines->start, error))) {
            lines_refuse(lines, error->message);
            return DIALECT_REFUSED;
        }
        if (!end)
            return DIALECT_STARVED;
        lines->discarding = false;
        lines->start = ++lines->searched;
    }
    return DIALECT_MORE;
}

static void lines_tick(void *state) {
    voices_tick(&((struct lines *)state)->voices);
}

/* The last line needs no newline. */
static void lines_part(void *state, enum parting parting) {
    struct lines *lines = state;
    struct error error;
    if (parting == PARTING_ORDERLY && lines->peer->admitted && lines->start < lines->input.length)
        take_line(lines, lines->input.bytes + lines->start, lines->input.length - lines->start,
                  &error);
    voices_leave(&lines->voices, parting == PARTING_ORDERLY);
}

static uint64_t lines_position(const void *state) {
    return ((const struct lines *)state)->flushes;
}

static void lines_acknowledge(void *state, uint64_t position) {
    struct lines *lines = state;
    if (position > lines->flushed)
        text_printf(&lines->peer->reply, "{\"type\":\"flushed\",\"count\":%" PRIu64 "}\n",
                    position);
    lines->flushed = position;
}

const struct dialect lines_dialect = {
    .open = lines_open,
    .free = lines_free,
    .feed = lines_feed,
    .take = lines_take,
    .tick = lines_tick,
    .part = lines_part,
    .position = lines_position,
    .acknowledge = lines_acknowledge,
    .refuse = lines_refuse,
};
