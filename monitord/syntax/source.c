/* Turns a file's bytes into clean UTF-8, so that nothing later meets an encoding or a CR. */
#include "syntax/source.h"

#include "json/utf8.h"

#include <string.h>

/* Offsets have 32 bits, and decoding may double the size. */
enum { SOURCE_MAX_BYTES = 1 << 28 };

static void decode_utf8(struct text *out, const unsigned char *bytes, size_t length) {
    for (size_t at = 0; at < length;) {
        uint32_t code;
        size_t size = utf8_decode((const char *)bytes + at, length - at, &code);
        utf8_append(out, size ? code : bytes[at]);
        at += size ? size : 1;
    }
}

static uint32_t code_unit(const unsigned char *at, bool big_endian) {
    return (uint32_t)at[!big_endian] << 8 | at[big_endian];
}

static bool decode_utf16(struct text *out, const unsigned char *bytes, size_t length,
                         bool big_endian) {
    for (size_t at = 0; at + 1 < length; at += 2) {
        uint32_t code = code_unit(bytes + at, big_endian);
        if (unicode_is_high_half(code) || unicode_is_low_half(code)) {
            at += 2;
            uint32_t low = at + 1 < length ? code_unit(bytes + at, big_endian) : 0;
            if (!unicode_is_high_half(code) || !unicode_is_low_half(low))
                return false;
            code = unicode_join_halves(code, low);
        }
        utf8_append(out, code);
    }
    return length % 2 == 0;
}

/* Without a mark, UTF-16 shows by the zero half of its first character. */
static bool decode(struct text *out, const unsigned char *bytes, size_t length) {
    if (length >= 2 && (!bytes[0] || code_unit(bytes, true) == 0xfeff))
        return decode_utf16(out, bytes, length, true);
    if (length >= 2 && (!bytes[1] || code_unit(bytes, false) == 0xfeff))
        return decode_utf16(out, bytes, length, false);
    decode_utf8(out, bytes, length);
    return true;
}

/* Drops a byte-order mark, and ends every line with LF. */
static void copy_text(struct arena *arena, struct source *source, const char *from) {
    if (!strncmp(from, "\xef\xbb\xbf", 3))
        from += 3;
    char *text = arena_alloc(arena, strlen(from) + 1);
    for (; *from; from++)
        if (from[0] != '\r' || from[1] != '\n')
            text[source->length++] = *from == '\r' ? '\n' : *from;
    text[source->length] = '\0';
    source->text = text;
}

static void index_lines(struct arena *arena, struct source *source) {
    size_t count = 1;
    for (uint32_t at = 0; at < source->length; at++)
        count += source->text[at] == '\n';
    uint32_t *starts = arena_alloc(arena, count * sizeof *starts);
    starts[source->line_count++] = 0;
    for (uint32_t at = 0; at < source->length; at++)
        if (source->text[at] == '\n')
            starts[source->line_count++] = at + 1;
    source->line_starts = starts;
}

const struct source *source_decode(struct arena *arena, const char *path, const char *bytes,
                                   size_t length, struct error *error) {
    if (length > SOURCE_MAX_BYTES) {
        error_set(error, "%s: the file is larger than %d MiB", path, SOURCE_MAX_BYTES >> 20);
        return NULL;
    }
    struct text text = {0};
    bool well_formed = decode(&text, (const unsigned char *)bytes, length);
    bool has_nul = strlen(text_string(&text)) != text.length;
    struct source *source = arena_zalloc(arena, sizeof *source);
    source->path = arena_strdup(arena, path);
    copy_text(arena, source, text_string(&text));
    index_lines(arena, source);
    text_free(&text);
    if (well_formed && !has_nul)
        return source;
    span_error(error, (struct span){source, source->length, source->length}, "%s; save it as UTF-8",
               has_nul ? "the file holds a NUL byte, so it is not text in UTF-8 or UTF-16"
                       : "the file begins as UTF-16, but is cut off or damaged here");
    return NULL;
}

enum host_read source_read(struct arena *arena, const struct host *host, const char *path,
                           const struct source **source, struct error *error) {
    struct text bytes = {0};
    enum host_read result = host->read_file(host->context, path, &bytes, error);
    *source = NULL;
    if (result == HOST_READ_OK) {
        *source = source_decode(arena, path, text_string(&bytes), bytes.length, error);
        result = *source ? HOST_READ_OK : HOST_READ_FAILED;
    }
    text_free(&bytes);
    return result;
}

const char *source_path_beside(struct arena *arena, const char *spec, const char *ending) {
    size_t length = strlen(spec);
    if (length > 4 && strcmp(spec + length - 4, ".tla") == 0)
        length -= 4;
    return arena_printf(arena, "%.*s%s", (int)length, spec, ending);
}
