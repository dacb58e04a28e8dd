#include "cluster/parcel.h"

#include "event/packing.h"

enum { PARCEL_VERSION = 1, CONTINUES_BIT = 1, LAST_BIT = 2, LARGEST_PLAIN = 1 << 30 };

void parcel_write(struct text *out, const struct parcel *parcel) {
    pack_unsigned(out, PARCEL_VERSION);
    pack_unsigned(out, (parcel->continues ? CONTINUES_BIT : 0) | (parcel->is_last ? LAST_BIT : 0));
    pack_unsigned(out, parcel->life);
    pack_unsigned(out, parcel->name);
    pack_unsigned(out, parcel->clock);
    pack_unsigned(out, parcel->number);
    pack_signed(out, parcel->elapsed);
    if (parcel->length)
        text_append(out, parcel->bytes, parcel->length);
}

bool parcel_read(const struct text *message, struct parcel *parcel) {
    struct unpacker head = {.at = text_string(message)};
    head.end = head.at + message->length;
    uint64_t version = unpack_unsigned(&head), flags = unpack_unsigned(&head);
    parcel->continues = flags & CONTINUES_BIT;
    parcel->is_last = flags & LAST_BIT;
    parcel->life = unpack_unsigned(&head);
    parcel->name = unpack_unsigned(&head);
    parcel->clock = unpack_unsigned(&head);
    parcel->number = unpack_unsigned(&head);
    parcel->elapsed = unpack_signed(&head);
    parcel->bytes = head.at;
    parcel->length = (size_t)(head.end - head.at);
    return version == PARCEL_VERSION && !head.damaged && parcel->elapsed >= 0;
}

static void make_room(struct text *out, size_t size) {
    if (out->capacity <= size)
        out->bytes = must_realloc(out->bytes, out->capacity = size + 1);
}

static bool settle(struct text *out, size_t outcome) {
    out->length = ZSTD_isError(outcome) ? 0 : outcome;
    out->bytes[out->length] = '\0';
    return !ZSTD_isError(outcome);
}

void squeeze(ZSTD_CCtx *compressor, const struct text *plain, struct text *out) {
    text_truncate(out, 0);
    if (!plain->length)
        return;
    size_t size = ZSTD_compressBound(plain->length);
    make_room(out, size);
    if (!settle(out, ZSTD_compress2(compressor, out->bytes, size, plain->bytes, plain->length)))
        abort(); /* with that much room, only memory can be lacking */
}

bool unsqueeze(ZSTD_DCtx *decompressor, const struct text *squeezed, struct text *out) {
    text_truncate(out, 0);
    if (!squeezed->length)
        return true;
    unsigned long long size = ZSTD_getFrameContentSize(squeezed->bytes, squeezed->length);
    if (size > LARGEST_PLAIN)
        return false;
    make_room(out, size);
    return settle(out, ZSTD_decompressDCtx(decompressor, out->bytes, size, squeezed->bytes,
                                           squeezed->length));
}
