#include "wire/frames.h"

#include "wire_format.h"

#include <string.h>

/* Two bytes on the wire can ask for a whole struct, so unpacking has a budget of its own. It
 * covers the largest frame with the most events and names, with the scratch space that protobuf-c
 * takes for each message of over 16 fields, and the unknown fields that it keeps. */
enum { UNPACKED_LIMIT = 5 * WIRE_MAX_FRAME, IDLE_INPUT_CAPACITY = 256 << 10 };

void frame_reader_feed(struct frame_reader *reader, const char *bytes, size_t length) {
    struct text *input = &reader->input;
    if (reader->consumed) {
        size_t left = input->length - reader->consumed;
        memmove(input->bytes, input->bytes + reader->consumed, left);
        text_truncate(input, left);
        reader->consumed = 0;
    }
    if (!input->length && length < IDLE_INPUT_CAPACITY / 4 && input->capacity > IDLE_INPUT_CAPACITY)
        text_free(input);
    text_append(input, bytes, length);
}

void frame_reader_free(struct frame_reader *reader) {
    text_free(&reader->input);
    arena_free(&reader->arena);
}

static void *allocate(void *context, size_t size) {
    struct frame_reader *reader = context;
    reader->allocated += size;
    return reader->allocated > UNPACKED_LIMIT ? NULL : arena_alloc(&reader->arena, size);
}

static void leave_to_arena(void *context, void *block) {
    (void)context;
    (void)block;
}

enum frame_outcome frame_read(struct frame_reader *reader, const ProtobufCMessageDescriptor *type,
                              size_t limit, ProtobufCMessage **message, struct error *error) {
    size_t available = reader->input.length - reader->consumed;
    if (available < WIRE_LENGTH_SIZE)
        return FRAME_INCOMPLETE;
    const uint8_t *frame = (const uint8_t *)reader->input.bytes + reader->consumed;
    size_t length = wire_get_length(frame);
    if (length > limit) {
        error_set(error, "a frame has %zu bytes, and the limit is %zu", length, limit);
        return FRAME_TOO_LARGE;
    }
    if (available - WIRE_LENGTH_SIZE < length)
        return FRAME_INCOMPLETE;
    reader->consumed += WIRE_LENGTH_SIZE + length;

    arena_reset(&reader->arena);
    reader->allocated = 0;
    ProtobufCAllocator allocator = {allocate, leave_to_arena, reader};
    *message = protobuf_c_message_unpack(type, &allocator, length, frame + WIRE_LENGTH_SIZE);
    if (*message)
        return FRAME_READ;
    if (reader->allocated > UNPACKED_LIMIT) {
        error_set(error, "a frame has too many parts; a batch may hold %d events",
                  WIRE_MAX_BATCH_EVENTS);
        return FRAME_TOO_LARGE;
    }
    error_set(error, "a frame is no protobuf message of the type %s", type->name);
    return FRAME_MALFORMED;
}

void frame_write(struct text *out, const ProtobufCMessage *message) {
    size_t length = protobuf_c_message_get_packed_size(message);
    uint8_t *frame = must_alloc(WIRE_LENGTH_SIZE + length);
    protobuf_c_message_pack(message, wire_put_length(frame, (uint32_t)length));
    text_append(out, (const char *)frame, WIRE_LENGTH_SIZE + length);
    free(frame);
}
