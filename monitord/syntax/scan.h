/* Characters, comments and strings: what is known of a text before it is cut into tokens. */
#pragma once

#include "syntax/source.h"

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool is_word_character(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\n' || c == '\f';
}

/* Each of these takes a place in NUL-terminated text. */

/* Past blanks and comments. It stops at a comment that is never closed. */
const char *skip_layout(const char *at);

/* Past the string that opens here; NULL if its line ends first. */
const char *skip_string(const char *at);

/* Past a string if one is here, and else past one byte. */
const char *skip_string_or_byte(const char *at);

/* The dashes of the first "---- keyword name" from here on, or NULL. A NULL name matches any. */
const char *find_header(const char *at, const char *keyword, const char *name);

/* Appends the span's text, with one space for each run of blanks and comments within it. */
void span_flatten(struct text *out, struct span span);
