/* UTF-8, strictly: no overlong form, no surrogate, nothing past U+10FFFF. */
#pragma once

#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

/* The length of the character that begins the bytes, or 0 if none does. `length` is not 0. */
size_t utf8_decode(const char *bytes, size_t length, uint32_t *character);
bool utf8_is_valid(const char *bytes, size_t length);
void utf8_append(struct text *out, uint32_t character);
/* The string's length, or as much of `most` as splits no character: a precision for "%.*s". Like
 * that, it reads no more than `most` bytes. */
int utf8_fit(const char *string, int most);
/* In characters. */
size_t utf8_length(const struct text *text);

static inline bool is_continuation_byte(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* C0, DEL or C1. */
static inline bool unicode_is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7f && character < 0xa0);
}

/* The halves of a UTF-16 pair. */
static inline bool unicode_is_high_half(uint32_t unit) {
    return (unit & ~0x3ffU) == 0xd800;
}

static inline bool unicode_is_low_half(uint32_t unit) {
    return (unit & ~0x3ffU) == 0xdc00;
}

static inline uint32_t unicode_join_halves(uint32_t high, uint32_t low) {
    return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}
