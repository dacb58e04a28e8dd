/* Integers are zigzag varints. A string keeps its NUL, so that a reader can borrow it. */
#include "store/journal.h"

#include <stddef.h>
#include <string.h>

enum { LONGEST_VARINT = 10, UNKNOWN_BIT = 1, STUTTER_BIT = 2, FIRST_FIELD_BIT = 4 };

#define AT(member) offsetof(struct event, member)

static const size_t datum_fields[] = {
    AT(node),        AT(thread),      AT(step.action), AT(step.args),
    AT(step.before), AT(step.after),  AT(step.guards), AT(instance),
    AT(step.at),     AT(step.claims), AT(step.clock),  AT(step.updates),
};

/* A relative one is written as its distance from `time`. */
static const struct {
    size_t offset;
    int64_t absent;
    bool relative;
} integer_fields[] = {
    {AT(time), TIME_NONE, false},  {AT(seq), SEQ_NONE, false},  {AT(run), 0, false},
    {AT(lost), 0, false},          {AT(clock_error), 0, false}, {AT(release), TIME_NONE, true},
    {AT(opened), TIME_NONE, true},
};

static struct datum *datum_field(const struct event *event, size_t index) {
    return (struct datum *)((const char *)event + datum_fields[index]);
}

static int64_t *integer_field(const struct event *event, size_t index) {
    return (int64_t *)((const char *)event + integer_fields[index].offset);
}

static uint64_t integer_base(const struct event *event, size_t index) {
    return integer_fields[index].relative ? (uint64_t)event->time : 0;
}

static inline char *make_room(struct text *out, size_t size) {
    if (out->capacity - out->length <= size) {
        out->capacity = (out->length + size) * 2 + 64;
        out->bytes = must_realloc(out->bytes, out->capacity);
    }
    return out->bytes + out->length;
}

static inline void write_unsigned(struct text *out, uint64_t number) {
    char *at = make_room(out, LONGEST_VARINT);
    for (; number >= 0x80; number >>= 7)
        *at++ = (char)(number | 0x80);
    *at++ = (char)number;
    out->length = (size_t)(at - out->bytes);
}

static inline void write_signed(struct text *out, uint64_t number) {
    write_unsigned(out, number << 1 ^ (0 - (number >> 63)));
}

static void write_datum(struct text *out, const struct datum *datum) {
    write_unsigned(out, (uint64_t)datum->count << 4 | datum->kind);
    if (datum->kind == DATUM_STRING) {
        size_t size = (size_t)datum->count + 1;
        memcpy(make_room(out, size), datum->string, size);
        out->length += size;
    } else if (datum->kind == DATUM_INT || datum->kind == DATUM_BOOL) {
        write_signed(out, (uint64_t)datum->integer);
    }
    for (size_t i = 0, count = datum_item_count(datum); i < count; i++)
        write_datum(out, &datum->items[i]);
}

static void write_event(struct text *out, const struct event *event) {
    uint64_t present = (event->unknown ? UNKNOWN_BIT : 0) | (event->step.stutter ? STUTTER_BIT : 0);
    uint64_t bit = FIRST_FIELD_BIT;
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        present |= *integer_field(event, i) != integer_fields[i].absent ? bit : 0;
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        present |= datum_field(event, i)->kind != DATUM_NULL ? bit : 0;
    write_unsigned(out, present << 4 | event->type);
    bit = FIRST_FIELD_BIT;
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        if (present & bit)
            write_signed(out, (uint64_t)*integer_field(event, i) - integer_base(event, i));
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        if (present & bit)
            write_datum(out, datum_field(event, i));
}

void journal_write(struct text *out, const struct call *call) {
    write_unsigned(out, (uint64_t)call->type << 1 | call->flag);
    if (call->type == CALL_EVENT) {
        write_event(out, call->event);
    } else {
        write_signed(out, (uint64_t)call->number);
        write_datum(out, &call->who);
        write_datum(out, &call->text);
    }
    out->bytes[out->length] = '\0';
}

static uint64_t read_unsigned(struct journal_reader *reader) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && reader->at < reader->end; shift += 7) {
        unsigned char byte = (unsigned char)*reader->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
    reader->damaged = true;
    return 0;
}

static uint64_t read_signed(struct journal_reader *reader) {
    uint64_t number = read_unsigned(reader);
    return number >> 1 ^ (0 - (number & 1));
}

static struct datum read_datum(struct journal_reader *reader, unsigned depth) {
    uint64_t head = read_unsigned(reader);
    struct datum datum = {.kind = head & 15, .count = (uint32_t)(head >> 4)};
    size_t count = datum_item_count(&datum);
    size_t left = (size_t)(reader->end - reader->at);
    bool is_string = datum.kind == DATUM_STRING;
    reader->damaged |= datum.kind > DATUM_AT || depth > 2 * DATUM_MAX_DEPTH || count > left ||
                       (is_string && (datum.count >= left || reader->at[datum.count]));
    if (reader->damaged)
        return (struct datum){0};
    if (is_string) {
        datum.string = reader->at;
        reader->at += (size_t)datum.count + 1;
    } else if (datum.kind == DATUM_INT || datum.kind == DATUM_BOOL) {
        datum.integer = (int64_t)read_signed(reader);
    } else if (count) {
        datum.items = arena_alloc(&reader->arena, count * sizeof *datum.items);
        for (size_t i = 0; i < count; i++)
            datum.items[i] = read_datum(reader, depth + 1);
    }
    return datum;
}

static void read_event(struct journal_reader *reader, struct event *event) {
    uint64_t head = read_unsigned(reader);
    uint64_t present = head >> 4, bit = FIRST_FIELD_BIT;
    *event = event_blank();
    event->type = head & 15;
    event->unknown = present & UNKNOWN_BIT;
    event->step.stutter = present & STUTTER_BIT;
    reader->damaged |= event->type > EVENT_END;
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        if (present & bit)
            *integer_field(event, i) = (int64_t)(read_signed(reader) + integer_base(event, i));
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        if (present & bit)
            *datum_field(event, i) = read_datum(reader, 0);
}

bool journal_read(struct journal_reader *reader, struct call *call) {
    if (reader->at == reader->end || reader->damaged)
        return false;
    arena_reset(&reader->arena);
    uint64_t head = read_unsigned(reader);
    reader->damaged |= head >> 1 >= CALL_TYPE_COUNT;
    *call = (struct call){.type = head >> 1 & 15, .flag = head & 1};
    if (call->type == CALL_EVENT) {
        read_event(reader, &reader->event);
        call->event = &reader->event;
    } else {
        call->number = (int64_t)read_signed(reader);
        call->who = read_datum(reader, 0);
        call->text = read_datum(reader, 0);
    }
    return !reader->damaged;
}
