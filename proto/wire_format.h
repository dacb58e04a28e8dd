/* The parts of the wire format that ghostlock.proto cannot state: framing, limits and the encoding
 * of values. The client library and the daemon share this file, which needs only the C library. */
#pragma once

#include <ctype.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define WIRE_PREAMBLE "\x89ghost\r\n"

enum {
    WIRE_VERSION = 1,
    WIRE_PREAMBLE_SIZE = sizeof WIRE_PREAMBLE - 1,
    WIRE_LENGTH_SIZE = 4,
    WIRE_VARINT_SIZE = 10, /* at most */

    WIRE_MAX_FRAME = 4 << 20,
    WIRE_MAX_SMALL_FRAME = 8192, /* the Hello, and each frame of the daemon's */
    WIRE_MAX_BATCH_EVENTS = 8192,
    WIRE_MAX_NAMES = 16384,
    WIRE_MAX_NAME_SIZE = 128,
    WIRE_MAX_DEPTH = 128,
};

/* A value begins with a varint that holds its kind in the low bits, and above them a number. */
enum wire_kind {
    WIRE_CONSTANT, /* the number is a wire_constant */
    WIRE_INT,      /* the number is the integer, zigzagged */
    WIRE_WIDE_INT, /* the integer follows, as a zigzagged varint */
    WIRE_STRING,   /* so many bytes follow */
    WIRE_NAME,     /* the string at this index of the connection's table */
    WIRE_ARRAY,    /* so many values follow */
    WIRE_SET,
    WIRE_TUPLE,
    WIRE_OBJECT, /* so many pairs of values follow */
    WIRE_MAP,
    WIRE_AT,
};
enum wire_constant { WIRE_NULL, WIRE_ANY, WIRE_FALSE, WIRE_TRUE };
enum { WIRE_KIND_BITS = 4, WIRE_KIND_MASK = (1 << WIRE_KIND_BITS) - 1 };

static inline uint64_t wire_zigzag(int64_t integer) {
    return ((uint64_t)integer << 1) ^ (integer < 0 ? UINT64_MAX : 0);
}

static inline int64_t wire_unzigzag(uint64_t number) {
    return (int64_t)((number >> 1) ^ (0 - (number & 1)));
}

/* Cuts a token file's text down to the token, in place: an editor may have put a byte-order mark
 * before it, and white space after. Returns its size. */
static inline size_t wire_trim_token(char *text, size_t size) {
    static const char mark[] = "\xef\xbb\xbf";
    size_t start =
        size >= sizeof mark - 1 && !memcmp(text, mark, sizeof mark - 1) ? sizeof mark - 1 : 0;
    while (size > start && isspace((unsigned char)text[size - 1]))
        size--;
    memmove(text, text + start, size - start);
    return size - start;
}

/* Each of these writes at `out` and returns the end. */

static inline uint8_t *wire_put_varint(uint8_t *out, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static inline uint8_t *wire_put_head(uint8_t *out, enum wire_kind kind, uint64_t number) {
    return wire_put_varint(out, number << WIRE_KIND_BITS | kind);
}

/* Writes up to 1 + WIRE_VARINT_SIZE bytes. */
static inline uint8_t *wire_put_int(uint8_t *out, int64_t integer) {
    uint64_t number = wire_zigzag(integer);
    if (number >> (64 - WIRE_KIND_BITS))
        return wire_put_varint(wire_put_head(out, WIRE_WIDE_INT, 0), number);
    return wire_put_head(out, WIRE_INT, number);
}

static inline uint8_t *wire_put_length(uint8_t *out, uint32_t length) {
    for (int shift = 24; shift >= 0; shift -= 8)
        *out++ = (uint8_t)(length >> shift);
    return out;
}

static inline uint32_t wire_get_length(const uint8_t *in) {
    return (uint32_t)in[0] << 24 | (uint32_t)in[1] << 16 | (uint32_t)in[2] << 8 | in[3];
}

/* Moves *in past the varint. False if it does not end before `end`, or is too long. */
static inline bool wire_get_varint(const uint8_t **in, const uint8_t *end, uint64_t *number) {
    *number = 0;
    for (int shift = 0; *in < end && shift < 64; shift += 7) {
        uint8_t byte = *(*in)++;
        *number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}
