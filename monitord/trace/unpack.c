#include "trace/unpack.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum { CHUNK = 1 << 16, LONGEST_MAGIC = 6 };

enum packing { PACKED_NOT, PACKED_GZIP, PACKED_ZSTD };

struct unpacker {
    int descriptor;
    int64_t size, bytes_read;
    bool file_ended;
    enum packing packing;
    z_stream gzip;
    ZSTD_DStream *zstd;
    bool within_frame; /* a file may hold several frames, or gzip members */
    size_t input_at, input_end;
    unsigned char input[CHUNK], output[CHUNK];
};

/* Reads once, after the input that is still there. */
static bool read_input(struct unpacker *unpacker, struct error *error) {
    if (unpacker->input_at == unpacker->input_end)
        unpacker->input_at = unpacker->input_end = 0;
    ssize_t count;
    do
        count = read(unpacker->descriptor, unpacker->input + unpacker->input_end,
                     CHUNK - unpacker->input_end);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return error_fail(error, "cannot read it: %s", strerror(errno));
    unpacker->input_end += count;
    unpacker->bytes_read += count;
    unpacker->file_ended = count == 0;
    return true;
}

static bool begins_with(const struct unpacker *unpacker, const char *magic) {
    return unpacker->input_end >= strlen(magic) &&
           memcmp(unpacker->input, magic, strlen(magic)) == 0;
}

static bool choose_packing(struct unpacker *unpacker, struct error *error) {
    static const struct {
        const char *magic, *name;
    } others[] = {{"\xfd"
                   "7zXZ",
                   "xz"},
                  {"BZh", "bzip2"},
                  {"PK\3\4", "zip"},
                  {"\4\"M\x18", "lz4"}};
    while (unpacker->input_end < LONGEST_MAGIC && !unpacker->file_ended)
        if (!read_input(unpacker, error))
            return false;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (begins_with(unpacker, others[i].magic))
            return error_fail(error, "it is packed with %s: unpack it, or use gzip or zstd",
                              others[i].name);
    bool ready = true;
    if (begins_with(unpacker, "\x1f\x8b")) {
        unpacker->packing = PACKED_GZIP;
        ready = inflateInit2(&unpacker->gzip, 16 + MAX_WBITS) == Z_OK;
    } else if (begins_with(unpacker, "\x28\xb5\x2f\xfd") || begins_with(unpacker, "P*M\x18")) {
        unpacker->packing =
            PACKED_ZSTD; /* the second is the skippable frame that pzstd begins with */
        ready = (unpacker->zstd = ZSTD_createDStream()) != NULL;
    }
    return ready || error_fail(error, "there is no memory to unpack it");
}

struct unpacker *unpacker_open(const char *path, struct error *error) {
    int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        error_set(error, "cannot open it: %s", strerror(errno));
        return NULL;
    }
    struct unpacker *unpacker = must_zalloc(sizeof *unpacker);
    struct stat status;
    unpacker->descriptor = descriptor;
    if (fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode))
        unpacker->size = status.st_size;
    if (choose_packing(unpacker, error))
        return unpacker;
    unpacker_close(unpacker);
    return NULL;
}

void unpacker_close(struct unpacker *unpacker) {
    if (unpacker->packing == PACKED_GZIP)
        inflateEnd(&unpacker->gzip);
    ZSTD_freeDStream(unpacker->zstd);
    close(unpacker->descriptor);
    free(unpacker);
}

static bool inflate_some(struct unpacker *unpacker, struct text *out, struct error *error) {
    z_stream *stream = &unpacker->gzip;
    stream->next_in = unpacker->input + unpacker->input_at;
    stream->avail_in = unpacker->input_end - unpacker->input_at;
    stream->next_out = unpacker->output;
    stream->avail_out = CHUNK;
    int status = inflate(stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        return error_fail(error, "its gzip data is damaged: %s",
                          stream->msg ? stream->msg : zError(status));
    unpacker->input_at = unpacker->input_end - stream->avail_in;
    unpacker->within_frame = status != Z_STREAM_END;
    text_append(out, (const char *)unpacker->output, CHUNK - stream->avail_out);
    if (status == Z_STREAM_END)
        inflateReset(stream);
    return true;
}

static bool unzstd_some(struct unpacker *unpacker, struct text *out, struct error *error) {
    ZSTD_inBuffer input = {unpacker->input, unpacker->input_end, unpacker->input_at};
    ZSTD_outBuffer output = {unpacker->output, CHUNK, 0};
    size_t status = ZSTD_decompressStream(unpacker->zstd, &output, &input);
    if (ZSTD_isError(status))
        return error_fail(error, "its zstd data is damaged: %s", ZSTD_getErrorName(status));
    unpacker->input_at = input.pos;
    unpacker->within_frame = status != 0;
    text_append(out, (const char *)unpacker->output, output.pos);
    return true;
}

enum unpack_result unpacker_read(struct unpacker *unpacker, struct text *out, struct error *error) {
    if (unpacker->input_at == unpacker->input_end && !unpacker->file_ended &&
        !read_input(unpacker, error))
        return UNPACK_FAILED;
    bool drained = unpacker->input_at == unpacker->input_end;
    if (drained && !unpacker->within_frame)
        return UNPACK_END;
    size_t before = out->length;
    if (unpacker->packing == PACKED_NOT) {
        text_append(out, (const char *)unpacker->input, unpacker->input_end);
        unpacker->input_at = unpacker->input_end;
    } else if (!(unpacker->packing == PACKED_GZIP ? inflate_some : unzstd_some)(unpacker, out,
                                                                                error)) {
        return UNPACK_FAILED;
    }
    return drained && unpacker->within_frame && out->length == before ? UNPACK_CUT_OFF
                                                                      : UNPACK_MORE;
}

int unpacker_percent_read(const struct unpacker *unpacker) {
    if (unpacker->size <= 0 || unpacker->bytes_read > unpacker->size)
        return -1;
    return (int)(unpacker->bytes_read * 100 / unpacker->size);
}
