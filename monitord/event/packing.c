/* Integers are zigzag varints. A string keeps its NUL, so that a reader can borrow it. */
#include "event/packing.h"

#include <stddef.h>
#include <string.h>

enum { LONGEST_VARINT = 10, UNKNOWN_BIT = 1, STUTTER_BIT = 2, FIRST_FIELD_BIT = 4 };
/* Only relays set these, so their bits come after those of the fields. */
enum { ELSEWHERE_BIT = 1 << 21, ASIDE_BIT = 1 << 22 };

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

_Static_assert(FIRST_FIELD_BIT << (COUNT_OF(datum_fields) + COUNT_OF(integer_fields)) ==
                   ELSEWHERE_BIT,
               "each field has a bit of its own");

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

static inline void put_unsigned(struct text *out, uint64_t number) {
    char *at = make_room(out, LONGEST_VARINT);
    for (; number >= 0x80; number >>= 7)
        *at++ = (char)(number | 0x80);
    *at++ = (char)number;
    out->length = (size_t)(at - out->bytes);
}

static inline void put_signed(struct text *out, uint64_t number) {
    put_unsigned(out, number << 1 ^ (0 - (number >> 63)));
}

static void put_datum(struct text *out, const struct datum *datum) {
    put_unsigned(out, (uint64_t)datum->count << 4 | datum->kind);
    if (datum->kind == DATUM_STRING) {
        size_t size = (size_t)datum->count + 1;
        memcpy(make_room(out, size), datum->string, size);
        out->length += size;
    } else if (datum->kind == DATUM_INT || datum->kind == DATUM_BOOL) {
        put_signed(out, (uint64_t)datum->integer);
    }
    for (size_t i = 0, count = datum_item_count(datum); i < count; i++)
        put_datum(out, &datum->items[i]);
}

void pack_event(struct text *out, const struct event *event) {
    uint64_t present = (event->unknown ? UNKNOWN_BIT : 0) | (event->step.stutter ? STUTTER_BIT : 0);
    uint64_t bit = FIRST_FIELD_BIT;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        present |= *integer_field(event, i) != integer_fields[i].absent ? bit : 0;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        present |= datum_field(event, i)->kind != DATUM_NULL ? bit : 0;
    present |= (event->elsewhere ? ELSEWHERE_BIT : 0) | (event->aside ? ASIDE_BIT : 0);
    put_unsigned(out, present << 4 | event->type);
    if (event->elsewhere)
        put_unsigned(out, (uint64_t)event->elsewhere);
    bit = FIRST_FIELD_BIT;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        if (present & bit)
            put_signed(out, (uint64_t)*integer_field(event, i) - integer_base(event, i));
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        if (present & bit)
            put_datum(out, datum_field(event, i));
    out->bytes[out->length] = '\0';
}

void pack_unsigned(struct text *out, uint64_t number) {
    put_unsigned(out, number);
    out->bytes[out->length] = '\0';
}

void pack_signed(struct text *out, int64_t number) {
    put_signed(out, (uint64_t)number);
    out->bytes[out->length] = '\0';
}

void pack_datum(struct text *out, const struct datum *datum) {
    put_datum(out, datum);
    out->bytes[out->length] = '\0';
}

uint64_t unpack_unsigned(struct unpacker *unpacker) {
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && unpacker->at < unpacker->end; shift += 7) {
        unsigned char byte = (unsigned char)*unpacker->at++;
        number |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return number;
    }
    unpacker->damaged = true;
    return 0;
}

int64_t unpack_signed(struct unpacker *unpacker) {
    uint64_t number = unpack_unsigned(unpacker);
    return (int64_t)(number >> 1 ^ (0 - (number & 1)));
}

static struct datum read_datum(struct unpacker *unpacker, unsigned depth) {
    uint64_t head = unpack_unsigned(unpacker);
    struct datum datum = {.kind = head & 15, .count = (uint32_t)(head >> 4)};
    size_t count = datum_item_count(&datum);
    size_t left = (size_t)(unpacker->end - unpacker->at);
    bool is_string = datum.kind == DATUM_STRING;
    unpacker->damaged |= datum.kind > DATUM_AT || depth > 2 * DATUM_MAX_DEPTH || count > left ||
                         (is_string && (datum.count >= left || unpacker->at[datum.count]));
    if (unpacker->damaged)
        return (struct datum){0};
    if (is_string) {
        datum.string = unpacker->at;
        unpacker->at += (size_t)datum.count + 1;
    } else if (datum.kind == DATUM_INT || datum.kind == DATUM_BOOL) {
        datum.integer = unpack_signed(unpacker);
    } else if (count) {
        datum.items = arena_alloc(&unpacker->arena, count * sizeof *datum.items);
        for (size_t i = 0; i < count; i++)
            datum.items[i] = read_datum(unpacker, depth + 1);
    }
    return datum;
}

struct datum unpack_datum(struct unpacker *unpacker) {
    return read_datum(unpacker, 0);
}

void unpack_event(struct unpacker *unpacker, struct event *event) {
    uint64_t head = unpack_unsigned(unpacker);
    uint64_t present = head >> 4, bit = FIRST_FIELD_BIT;
    *event = event_blank();
    event->type = head & 15;
    event->unknown = present & UNKNOWN_BIT;
    event->step.stutter = present & STUTTER_BIT;
    event->aside = present & ASIDE_BIT;
    if (present & ELSEWHERE_BIT)
        event->elsewhere = (int64_t)(unpack_unsigned(unpacker) & INT64_MAX);
    unpacker->damaged |= event->type > EVENT_ELSEWHERE;
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(integer_fields); i++, bit <<= 1)
        if (present & bit)
            *integer_field(event, i) =
                (int64_t)((uint64_t)unpack_signed(unpacker) + integer_base(event, i));
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(datum_fields); i++, bit <<= 1)
        if (present & bit)
            *datum_field(event, i) = read_datum(unpacker, 0);
}
