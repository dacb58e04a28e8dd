#include "stdlib/native.h"

#include "json/utf8.h"

#include <inttypes.h>

int64_t checked_sum(int64_t a, int64_t b) {
    int64_t sum;
    if (__builtin_add_overflow(a, b, &sum))
        value_fail(FAILURE_OVERFLOW, "integer overflow in %" PRId64 " + %" PRId64, a, b);
    return sum;
}

const char *string_bytes(value string, size_t *length) {
    if (!value_is_string(string))
        value_fail_kind("a string", string);
    return value_bytes(string, nursery_alloc(sizeof(struct string_buffer)), length);
}

value string_from_text(struct text *text) {
    struct value_limits limits = value_set_limits((struct value_limits){0}); /* or it would leak */
    value string = value_string(text_string(text), text->length);
    value_set_limits(limits);
    text_free(text);
    return string;
}

value as_sequence(value v) {
    if (!value_is_string(v))
        return v;
    size_t length, count = 0;
    const char *bytes = string_bytes(v, &length);
    value *characters = nursery_values(length);
    for (size_t at = 0; at < length;) {
        uint32_t character;
        size_t size = utf8_decode(bytes + at, length - at, &character);
        characters[count++] = value_string(bytes + at, size ? size : 1);
        at += size ? size : 1;
    }
    return sequence_of(characters, count);
}

value like_original(value sequence, value original) {
    if (!value_is_string(original))
        return sequence;
    size_t total = 0, length;
    struct value_iterator parts = sequence_iterate(sequence), again = parts;
    for (value part; (part = iterator_next(&parts)); total += length)
        string_bytes(part, &length);
    if (total > SET_MAX_BUILT)
        value_fail(FAILURE_TOO_LARGE, "a string of %zu bytes is too large to build", total);
    char *joined = nursery_alloc(total), *next = joined;
    for (value part; (part = iterator_next(&again)); next += length) {
        const char *bytes = string_bytes(part, &length);
        memcpy(next, bytes, length);
    }
    return value_string(joined, total);
}
