#include "json/utf8.h"

#include <string.h>

static size_t announced_size(unsigned char first) {
    return first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc0 ? 2 : 1;
}

size_t utf8_decode(const char *bytes, size_t length, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char first = bytes[0];
    *character = first;
    if (first < 0x80)
        return 1;
    size_t size = announced_size(first);
    if (first < 0xc0 || first >= 0xf8 || size > length)
        return 0;
    uint32_t code = first & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if (!is_continuation_byte(bytes[i]))
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    if (code < least[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
        return 0;
    *character = code;
    return size;
}

bool utf8_is_valid(const char *bytes, size_t length) {
    uint32_t character;
    size_t at = 0;
    while (at < length && !(bytes[at] & 0x80))
        at++;
    for (size_t size; at < length; at += size)
        if (!(size = utf8_decode(bytes + at, length - at, &character)))
            return false;
    return true;
}

void utf8_append(struct text *out, uint32_t character) {
    static const unsigned char marks[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t size = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    char bytes[4];
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3f));
    bytes[0] = (char)(marks[size] | character);
    text_append(out, bytes, size);
}

int utf8_fit(const char *string, int most) {
    size_t length = strnlen(string, (size_t)most), last = length;
    while (last && is_continuation_byte(string[--last]))
        continue;
    return (int)(length && last + announced_size(string[last]) > length ? last : length);
}

size_t utf8_length(const struct text *text) {
    size_t length = 0;
    for (size_t i = 0; i < text->length; i++)
        length += !is_continuation_byte(text->bytes[i]);
    return length;
}
