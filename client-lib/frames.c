#include "frames.h"

#include "ghostlock.h"

enum protobuf_type { VARINT, FIXED_64, DELIMITED, FIXED_32 = 5 };

enum { FRAME_HELLO = 1, FRAME_BATCH, FRAME_PROBE, FRAME_GOODBYE };
enum { HELLO_VERSION = 1, HELLO_NODE, HELLO_TOKEN };
enum { PROBE_SENT = 1 };
enum { BATCH_NAMES = 1, BATCH_EVENTS, BATCH_RUN, BATCH_SEQ, BATCH_ERROR, BATCH_WATERMARK };
enum { EVENT_TYPE = 1, EVENT_THREAD, EVENT_TIME = 4, EVENT_RELEASE, EVENT_OPENED };
enum { EVENT_STUTTER = 15, EVENT_UNKNOWN, EVENT_LOST = 18 };

/* Room for a frame's own tags and numbers. */
enum { FRAME_OVERHEAD = 128 };

static inline uint8_t *put_tag(uint8_t *out, unsigned field, enum protobuf_type type) {
    return wire_put_varint(out, field << 3 | type);
}

static inline uint8_t *put_number(uint8_t *out, unsigned field, uint64_t number) {
    return wire_put_varint(put_tag(out, field, VARINT), number);
}

static inline uint8_t *put_signed(uint8_t *out, unsigned field, int64_t integer) {
    return put_number(out, field, wire_zigzag(integer));
}

static uint8_t *put_fixed(uint8_t *out, unsigned field, uint64_t number) {
    out = put_tag(out, field, FIXED_64);
    for (int shift = 0; shift < 64; shift += 8)
        *out++ = (uint8_t)(number >> shift);
    return out;
}

static uint8_t *put_bytes(uint8_t *out, unsigned field, const void *bytes, size_t size) {
    return mempcpy(wire_put_varint(put_tag(out, field, DELIMITED), size), bytes, size);
}

/* Returns where the body goes. One byte is left for its length, which is usually enough. */
static inline uint8_t *begin_nested(uint8_t *out, unsigned field) {
    return put_tag(out, field, DELIMITED) + 1;
}

static inline uint8_t *end_nested(uint8_t *body, uint8_t *end) {
    size_t size = (size_t)(end - body), extra = 0;
    for (size_t rest = size >> 7; rest; rest >>= 7)
        extra++;
    if (extra)
        memmove(body + extra, body, size);
    wire_put_varint(body - 1, size);
    return end + extra;
}

/* Returns where the body goes, or NULL. */
static uint8_t *begin_frame(struct buffer *out, unsigned field, size_t most) {
    uint8_t *start = buffer_reserve(out, FRAME_OVERHEAD + most);
    return start ? begin_nested(start + WIRE_LENGTH_SIZE, field) : NULL;
}

static void end_frame(struct buffer *out, uint8_t *body, uint8_t *end) {
    uint8_t *start = out->bytes + out->length;
    end = end_nested(body, end);
    wire_put_length(start, (uint32_t)(end - start - WIRE_LENGTH_SIZE));
    buffer_advance(out, end);
}

void frames_write_hello(struct buffer *out, const char *node, const char *token,
                        size_t token_size) {
    size_t node_size = strlen(node);
    buffer_append(out, WIRE_PREAMBLE, WIRE_PREAMBLE_SIZE);
    uint8_t *body = begin_frame(out, FRAME_HELLO, node_size + token_size);
    if (!body)
        return;
    uint8_t *value = begin_nested(put_number(body, HELLO_VERSION, WIRE_VERSION), HELLO_NODE);
    uint8_t *end = mempcpy(wire_put_head(value, WIRE_STRING, node_size), node, node_size);
    end_frame(out, body, put_bytes(end_nested(value, end), HELLO_TOKEN, token, token_size));
}

void frames_write_probe(struct buffer *out, stamp sent) {
    uint8_t *body = begin_frame(out, FRAME_PROBE, 0);
    if (body)
        end_frame(out, body, put_signed(body, PROBE_SENT, sent));
}

void frames_write_goodbye(struct buffer *out) {
    uint8_t *body = begin_frame(out, FRAME_GOODBYE, 0);
    if (body)
        end_frame(out, body, body);
}

/* Copies a field's value, with numbers in the place of names. Heads follow one another, so the
 * nesting does not matter here. */
static uint8_t *put_value(uint8_t *out, struct names *names, struct field field) {
    for (uint64_t head; wire_get_varint(&field.bytes, field.end, &head);) {
        uint64_t number = head >> WIRE_KIND_BITS;
        enum wire_kind kind = head & WIRE_KIND_MASK;
        if (kind != WIRE_STRING && kind != WIRE_NAME) {
            out = wire_put_varint(out, head);
            if (kind == WIRE_WIDE_INT && wire_get_varint(&field.bytes, field.end, &number))
                out = wire_put_varint(out, number);
            continue;
        }
        if (number > (size_t)(field.end - field.bytes))
            break;
        int index = kind == WIRE_NAME ? names_index(names, field.bytes, number) : -1;
        out = index >= 0 ? wire_put_head(out, WIRE_NAME, (uint64_t)index)
                         : mempcpy(wire_put_head(out, WIRE_STRING, number), field.bytes, number);
        field.bytes += number;
    }
    return out;
}

static uint8_t *put_event(uint8_t *out, struct names *names, const struct parcel *parcel,
                          const struct record *record, stamp *last_time) {
    stamp time = parcel_time(parcel, record->time);
    out = put_signed(out, EVENT_TIME, time - *last_time);
    *last_time = time;
    if (record->type == RECORD_SECTION)
        out = put_signed(out, EVENT_RELEASE, parcel_time(parcel, record->release) - time);
    else
        out = put_number(out, EVENT_TYPE, record->type);
    if (record->opened)
        out = put_signed(out, EVENT_OPENED, parcel_time(parcel, record->opened) - time);
    for (struct field field = field_start(record); field_next(record, &field);) {
        uint8_t *value = begin_nested(out, field.tag);
        out = end_nested(value, put_value(value, names, field));
    }
    if (record->outcome != GHOST_DONE)
        out = put_number(out, record->outcome == GHOST_STUTTER ? EVENT_STUTTER : EVENT_UNKNOWN, 1);
    return record->type == RECORD_GAP ? put_number(out, EVENT_LOST, record->number) : out;
}

static uint8_t *put_events(uint8_t *out, struct names *names, const struct parcel *parcel) {
    stamp last_time = 0;
    for (const struct record *record = NULL; (record = parcel_next(parcel, record));) {
        uint8_t *event = out = begin_nested(out, BATCH_EVENTS);
        if (parcel->thread && record == parcel_next(parcel, NULL)) {
            uint8_t *value = begin_nested(out, EVENT_THREAD);
            out = end_nested(value, wire_put_int(value, parcel->thread));
        }
        out = end_nested(event, put_event(out, names, parcel, record, &last_time));
    }
    return out;
}

void frames_write_batch(struct buffer *out, struct names *names, const struct parcel *parcel) {
    /* At worst each string is both defined and referred to, which does not treble it. */
    uint8_t *body = begin_frame(out, FRAME_BATCH, 3 * (size_t)parcel->size);
    if (!body)
        return;
    size_t known = names->count, size;
    uint8_t *end = put_events(body, names, parcel);
    for (; known < names->count; known++) {
        const uint8_t *name = names_spelling(names, known, &size);
        end = put_bytes(end, BATCH_NAMES, name, size);
    }
    end = put_number(put_fixed(end, BATCH_RUN, parcel->run), BATCH_SEQ, parcel->first_seq);
    end = put_number(end, BATCH_ERROR, (uint64_t)parcel->conversion.error);
    if (parcel_has_tick(parcel))
        end = put_signed(end, BATCH_WATERMARK, parcel_time(parcel, parcel->cut));
    end_frame(out, body, end);
}

struct protobuf_field {
    uint64_t number;
    uint64_t value;       /* or the size of `bytes` */
    const uint8_t *bytes; /* NULL in a varint */
};

static bool get_field(const uint8_t **in, const uint8_t *end, struct protobuf_field *field) {
    uint64_t tag;
    if (!wire_get_varint(in, end, &tag))
        return false;
    *field = (struct protobuf_field){.number = tag >> 3};
    uint64_t type = tag & 7;
    if (type == FIXED_64 || type == FIXED_32)
        field->value = type == FIXED_64 ? 8 : 4;
    else if ((type != VARINT && type != DELIMITED) || !wire_get_varint(in, end, &field->value))
        return false;
    if (type == VARINT)
        return true;
    if (field->value > (size_t)(end - *in))
        return false;
    field->bytes = *in;
    *in += field->value;
    return true;
}

/* In every reply, a count or `sent` is field 1, and a text is field 2. */
static bool read_body(const uint8_t *in, const uint8_t *end, struct reply *reply) {
    for (struct protobuf_field field; in < end;) {
        if (!get_field(&in, end, &field))
            return false;
        if (field.bytes && field.number == 2) {
            reply->text = (const char *)field.bytes;
            reply->text_size = field.value;
        } else if (!field.bytes && field.number == 1) {
            reply->count = field.value;
            reply->sent = wire_unzigzag(field.value);
        } else if (!field.bytes && field.number == (reply->type == REPLY_WELCOME ? 3 : 2)) {
            reply->time = wire_unzigzag(field.value);
        }
    }
    return true;
}

bool frames_read_reply(const uint8_t *bytes, size_t size, struct reply *reply) {
    const uint8_t *end = bytes + size;
    *reply = (struct reply){.text = ""};
    for (struct protobuf_field field; bytes < end;) {
        if (!get_field(&bytes, end, &field))
            return false;
        if (field.bytes && field.number >= REPLY_WELCOME && field.number <= REPLY_REFUSAL) {
            reply->type = (enum reply_type)field.number;
            return read_body(field.bytes, field.bytes + field.value, reply);
        }
    }
    return true;
}
