#include "syntax/scan.h"

#include <string.h>

/* They nest. NULL if this one is never closed. */
static const char *skip_block_comment(const char *at) {
    size_t depth = 0;
    while (*at) {
        if (at[0] == '(' && at[1] == '*') {
            depth++;
            at += 2;
        } else if (at[0] == '*' && at[1] == ')') {
            at += 2;
            if (!--depth)
                return at;
        } else {
            at++;
        }
    }
    return NULL;
}

const char *skip_layout(const char *at) {
    for (;;) {
        const char *next = NULL;
        if (is_blank(*at))
            next = at + 1;
        else if (at[0] == '\\' && at[1] == '*')
            next = strchrnul(at, '\n');
        else if (at[0] == '(' && at[1] == '*')
            next = skip_block_comment(at);
        if (!next)
            return at;
        at = next;
    }
}

const char *skip_string(const char *at) {
    for (at++; *at && *at != '\n'; at++) {
        if (*at == '"')
            return at + 1;
        if (at[0] == '\\' && (at[1] == '"' || at[1] == '\\'))
            at++;
    }
    return NULL;
}

const char *skip_string_or_byte(const char *at) {
    const char *end = *at == '"' ? skip_string(at) : NULL;
    return end ? end : at + 1;
}

/* Past blanks within the line and then the word; NULL if that is not what comes. */
static const char *skip_this_word(const char *at, const char *word) {
    at += strspn(at, " \t");
    size_t length = strlen(word);
    return !strncmp(at, word, length) && !is_word_character(at[length]) ? at + length : NULL;
}

const char *find_header(const char *at, const char *keyword, const char *name) {
    while ((at = strstr(at, "----"))) {
        const char *dashes = at;
        at += strspn(at, "-");
        const char *after = skip_this_word(at, keyword);
        if (after && (!name || skip_this_word(after, name)))
            return dashes;
    }
    return NULL;
}

void span_flatten(struct text *out, struct span span) {
    const char *at = skip_layout(span.source->text + span.start);
    const char *end = span.source->text + span.end;
    while (at < end) {
        const char *next = skip_string_or_byte(at);
        text_append(out, at, (size_t)((next < end ? next : end) - at));
        at = skip_layout(next);
        if (at != next && at < end)
            text_add_char(out, ' ');
    }
}
