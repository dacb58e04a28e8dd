/* Length-prefixed protobuf messages: cutting them from a stream, and writing them. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/text.h"

#include <protobuf-c/protobuf-c.h>

/* A zeroed struct is empty. */
struct frame_reader {
    struct text input;
    size_t consumed;
    struct arena arena; /* the last message */
    size_t allocated;   /* from it */
};

void frame_reader_feed(struct frame_reader *reader, const char *bytes, size_t length);
void frame_reader_free(struct frame_reader *reader);

enum frame_outcome { FRAME_READ, FRAME_INCOMPLETE, FRAME_MALFORMED, FRAME_TOO_LARGE };

/* The message is valid until the next call. A frame above `limit` is refused by its length. */
enum frame_outcome frame_read(struct frame_reader *reader, const ProtobufCMessageDescriptor *type,
                              size_t limit, ProtobufCMessage **message, struct error *error);

void frame_write(struct text *out, const ProtobufCMessage *message);
