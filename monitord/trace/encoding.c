#include "trace/encoding.h"

#include "json/utf8.h"

#include <string.h>

/* Without a byte-order mark the zeros tell, since every format begins with ASCII. */
static void detect(struct encoding *encoding, const unsigned char *bytes, size_t length) {
    encoding->unit = 1;
    if (length < 2)
        return;
    bool little = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]);
    bool big = (bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]);
    if (length >= 4 && ((little && !bytes[2] && !bytes[3]) || (!bytes[0] && !bytes[1] && bytes[3])))
        encoding->unit = 4;
    else if (little || big)
        encoding->unit = 2;
    encoding->big_endian = !little;
}

static uint32_t unit_at(const struct encoding *encoding, const char *bytes) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding->unit; i++)
        unit = unit << 8 | (unsigned char)bytes[encoding->big_endian ? i : encoding->unit - 1 - i];
    return unit;
}

/* Returns how many bytes it took. */
static size_t decode_wide(const struct encoding *encoding, const struct text *bytes,
                          struct text *out) {
    size_t at = 0, unit = encoding->unit;
    for (; at + unit <= bytes->length; at += unit) {
        uint32_t character = unit_at(encoding, bytes->bytes + at);
        if (unicode_is_high_half(character)) {
            if (at + 2 * unit > bytes->length)
                break;
            uint32_t low = unit_at(encoding, bytes->bytes + at + unit);
            if (unicode_is_low_half(low)) {
                character = unicode_join_halves(character, low);
                at += unit;
            }
        }
        utf8_append(out, character <= 0x10ffff ? character : 0xd800);
    }
    return at;
}

/* A file whose first line ends in a bare carriage return has such ends throughout. */
static void mend_line_ends(struct encoding *encoding, struct text *out, size_t start) {
    size_t at = start ? start - 1 : 0;
    for (; at < out->length && encoding->line_ends == LINE_ENDS_UNSEEN; at++) {
        const char *byte = out->bytes + at;
        if (*byte == '\n')
            encoding->line_ends = LINE_ENDS_LF;
        else if (*byte == '\r' && at + 1 < out->length && byte[1] != '\n' && byte[1] != '\r')
            encoding->line_ends = LINE_ENDS_CR;
    }
    for (at = start ? start - 1 : 0; at < out->length && encoding->line_ends == LINE_ENDS_CR; at++)
        if (out->bytes[at] == '\r')
            out->bytes[at] = '\n';
}

void encoding_decode(struct encoding *encoding, struct text *bytes, bool last, struct text *out) {
    if (!bytes->length || (!encoding->unit && bytes->length < 4 && !last))
        return;
    if (!encoding->unit)
        detect(encoding, (const unsigned char *)bytes->bytes, bytes->length);
    size_t start = out->length, taken = bytes->length;
    if (encoding->unit == 1)
        text_append(out, bytes->bytes, taken);
    else
        taken = decode_wide(encoding, bytes, out);
    memmove(bytes->bytes, bytes->bytes + taken, bytes->length - taken);
    text_truncate(bytes, bytes->length - taken);
    mend_line_ends(encoding, out, start);
}
