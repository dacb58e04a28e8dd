/* The bytes of a file, with gzip or zstd undone. */
#pragma once

#include "base/error.h"
#include "base/text.h"

struct unpacker;

/* "-" is standard input. Errors do not name the file. */
struct unpacker *unpacker_open(const char *path, struct error *error);
void unpacker_close(struct unpacker *unpacker);

enum unpack_result {
    UNPACK_MORE,
    UNPACK_END,
    UNPACK_CUT_OFF, /* the end, in the middle of compressed data */
    UNPACK_FAILED,
};

/* Appends the next bytes, which may be none. */
enum unpack_result unpacker_read(struct unpacker *unpacker, struct text *out, struct error *error);

/* -1 if the size is not known. */
int unpacker_percent_read(const struct unpacker *unpacker);
