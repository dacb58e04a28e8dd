#include "cluster/parcel.h"

#include "event/packing.h"

enum { PARCEL_VERSION = 1, CONTINUES_BIT = 1, LAST_BIT = 2 };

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
