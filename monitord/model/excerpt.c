#include "model/excerpt.h"

#include <string.h>

/* The excerpt is the span's paragraph, from the head of its definition if that is further up. */
enum { MOST_LINES_AROUND = 16, MOST_BYTES = 8192 };

static const char *line_text(const struct source *source, uint32_t line) {
    return source->text + source->line_starts[line - 1];
}

static bool is_blank(const struct source *source, uint32_t line) {
    const char *text = line_text(source, line);
    text += strspn(text, " \t");
    return !*text || *text == '\n';
}

static bool begins_paragraph(const struct source *source, uint32_t line) {
    return line == 1 || (is_blank(source, line - 1) && !strchr(" \t\n", *line_text(source, line)));
}

static uint32_t first_shown(const struct source *source, uint32_t line) {
    for (int taken = 0; taken < MOST_LINES_AROUND && !begins_paragraph(source, line); taken++)
        line--;
    return line;
}

static uint32_t last_shown(const struct source *source, uint32_t line) {
    for (int taken = 0;
         taken < MOST_LINES_AROUND && line < source->line_count && !is_blank(source, line + 1);
         taken++)
        line++;
    return line;
}

void add_excerpt(struct datum *reason, struct span span, struct arena *arena) {
    const struct source *source = span.source;
    struct span end = {source, span.end, span.end};
    datum_put(arena, reason, "end_line", datum_int(span_line(end)));
    datum_put(arena, reason, "end_column", datum_int(span_column(end)));

    uint32_t first = first_shown(source, span_line(span));
    const char *start = line_text(source, first);
    const char *last_start = line_text(source, last_shown(source, span_line(end)));
    size_t length = (size_t)(last_start - start) + strcspn(last_start, "\n");
    if (length > MOST_BYTES)
        return;
    struct datum excerpt = datum_empty(DATUM_OBJECT);
    datum_put(arena, &excerpt, "line", datum_int(first));
    datum_put(arena, &excerpt, "text", datum_literal(arena_strndup(arena, start, length)));
    datum_put(arena, reason, "excerpt", excerpt);
}
