#include "store/journal.h"

void journal_write(struct text *out, const struct call *call) {
    pack_unsigned(out, (uint64_t)call->type << 1 | call->flag);
    if (call->type == CALL_EVENT) {
        pack_event(out, call->event);
    } else {
        pack_signed(out, call->number);
        pack_datum(out, &call->who);
        pack_datum(out, &call->text);
    }
}

bool journal_read(struct unpacker *bytes, struct call *call, struct event *event) {
    if (bytes->at == bytes->end || bytes->damaged)
        return false;
    arena_reset(&bytes->arena);
    uint64_t head = unpack_unsigned(bytes);
    bytes->damaged |= head >> 1 >= CALL_TYPE_COUNT;
    *call = (struct call){.type = head >> 1 & 15, .flag = head & 1};
    if (call->type == CALL_EVENT) {
        unpack_event(bytes, event);
        call->event = event;
    } else {
        call->number = unpack_signed(bytes);
        call->who = unpack_datum(bytes);
        call->text = unpack_datum(bytes);
    }
    return !bytes->damaged;
}

bool journal_replay(const char *bytes, size_t length, call_taker *take, void *context,
                    struct error *error) {
    struct unpacker reader = {.at = bytes, .end = bytes + length};
    struct call call;
    struct event event;
    bool worked = true;
    while (worked && journal_read(&reader, &call, &event))
        worked = take(context, &call, error);
    arena_free(&reader.arena);
    return worked && (!reader.damaged || error_fail(error, "a batch of its journal is damaged"));
}
