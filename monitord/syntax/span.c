/* Shows a place in a source to the user. */
#include "syntax/scan.h"
#include "json/utf8.h"

#include <string.h>

/* How many bytes of a long line are shown on each side of the caret. */
enum { EXCERPT_REACH = 120 };

uint32_t span_line(struct span span) {
    uint32_t low = 0, high = span.source->line_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (span.source->line_starts[middle] <= span.start)
            low = middle;
        else
            high = middle;
    }
    return low + 1;
}

static uint32_t line_start(struct span span) {
    return span.source->line_starts[span_line(span) - 1];
}

uint32_t span_column(struct span span) {
    uint32_t column = 1;
    for (uint32_t at = line_start(span); at < span.start; at++)
        column += !is_continuation_byte(span.source->text[at]);
    return column;
}

void span_print_place(struct text *out, struct span span) {
    text_printf(out, "%s:%u:%u", span.source->path, span_line(span), span_column(span));
}

void span_quote(struct text *out, struct span span) {
    const char *start = span.source->text + span.start;
    if (memchr(start, '\n', span.end - span.start))
        span_flatten(out, span);
    else
        text_append(out, start, span.end - span.start);
}

/* Control characters become question marks, since a terminal would obey them. */
static void add_printable(struct text *out, const char *at, const char *end) {
    while (at < end) {
        uint32_t code;
        at += utf8_decode(at, (size_t)(end - at), &code);
        utf8_append(out, unicode_is_control(code) && code != '\t' ? '?' : code);
    }
}

static const char *character_start(const char *at) {
    while (is_continuation_byte(*at))
        at--;
    return at;
}

static void add_excerpt(struct text *out, struct span span) {
    const char *caret = span.source->text + span.start;
    const char *start = span.source->text + line_start(span), *end = strchrnul(caret, '\n');
    bool cut_start = caret - start > EXCERPT_REACH, cut_end = end - caret > EXCERPT_REACH;
    if (cut_start)
        start = character_start(caret - EXCERPT_REACH);
    if (cut_end)
        end = character_start(caret + EXCERPT_REACH);
    text_add(out, cut_start ? "\n  ..." : "\n  ");
    add_printable(out, start, end);
    text_add(out, cut_end ? "...\n  " : "\n  ");
    text_add(out, cut_start ? "   " : "");
    for (const char *at = start; at < caret; at++)
        if (!is_continuation_byte(*at))
            text_add_char(out, *at == '\t' ? '\t' : ' ');
    text_add_char(out, '^');
}

void span_verror(struct error *error, struct span span, const char *format, va_list arguments) {
    struct text message = {0};
    span_print_place(&message, span);
    text_add(&message, ": ");
    text_vprintf(&message, format, arguments);
    add_excerpt(&message, span);
    error_set(error, "%s", text_string(&message));
    text_free(&message);
}

void span_error(struct error *error, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    span_verror(error, span, format, arguments);
    va_end(arguments);
}
