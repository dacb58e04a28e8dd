#include "fields.h"

#include "ghostlock.h"
#include "wire_format.h"

enum { TAG_COUNT = 1 << FIELD_TAG_BITS, INTENTION = 1 << FIELD_ACTION | 1 << FIELD_ARGS };

/* The fields of a record that have one tag. */
struct group {
    const struct record *record;
    struct field first, last;
    uint32_t count;
};

static bool next_in_group(const struct group *group, struct field *field) {
    while (field->end != group->last.end && field_next(group->record, field))
        if (field->tag == group->first.tag)
            return true;
    return false;
}

static uint8_t *put_bytes(uint8_t *out, const uint8_t *bytes, const uint8_t *end) {
    return mempcpy(out, bytes, (size_t)(end - bytes));
}

static uint8_t *put_array(uint8_t *out, const struct group *group) {
    out = wire_put_head(out, WIRE_ARRAY, group->count);
    struct field field = group->first;
    do
        out = put_bytes(out, field.bytes, field.end);
    while (next_in_group(group, &field));
    return out;
}

/* Where the value begins, in a field that holds a name and a value. */
static const uint8_t *after_name(struct field field) {
    uint64_t head;
    if (!wire_get_varint(&field.bytes, field.end, &head) ||
        head >> WIRE_KIND_BITS > (size_t)(field.end - field.bytes))
        return field.end;
    return field.bytes + (head >> WIRE_KIND_BITS);
}

static bool same_name(struct field a, struct field b) {
    ptrdiff_t size = after_name(a) - a.bytes;
    return size <= b.end - b.bytes && !memcmp(a.bytes, b.bytes, (size_t)size);
}

static bool is_last_of_its_name(const struct group *group, struct field field) {
    for (struct field later = field; next_in_group(group, &later);)
        if (same_name(field, later))
            return false;
    return true;
}

/* Every value given under the name of `named`, as an array. */
static uint8_t *put_values_named(uint8_t *out, const struct group *group, struct field named) {
    uint32_t count = 0;
    struct field field = group->first;
    do
        count += same_name(named, field);
    while (next_in_group(group, &field));
    out = wire_put_head(out, WIRE_ARRAY, count);
    field = group->first;
    do
        if (same_name(named, field))
            out = put_bytes(out, after_name(field), field.end);
    while (next_in_group(group, &field));
    return out;
}

/* In a snapshot a name's last value stands; updates are all kept. */
static uint8_t *put_object(uint8_t *out, const struct group *group) {
    uint32_t count = 0;
    struct field field = group->first;
    do
        count += is_last_of_its_name(group, field);
    while (next_in_group(group, &field));
    out = wire_put_head(out, WIRE_OBJECT, count);
    field = group->first;
    do {
        if (count < group->count && !is_last_of_its_name(group, field))
            continue;
        if (field.tag == FIELD_UPDATES)
            out = put_values_named(put_bytes(out, field.bytes, after_name(field)), group, field);
        else
            out = put_bytes(out, field.bytes, field.end);
    } while (next_in_group(group, &field));
    return out;
}

static uint8_t *put_group(uint8_t *out, const struct group *group) {
    switch (group->first.tag) {
    case FIELD_INSTANCE: /* the first, since the acquire may already have gone out with it */
        return put_bytes(out, group->first.bytes, group->first.end);
    case FIELD_ARGS:
    case FIELD_GUARDS:
    case FIELD_CLAIMS:
        return put_array(out, group);
    case FIELD_BEFORE:
    case FIELD_AFTER:
    case FIELD_UPDATES:
        return put_object(out, group);
    default:
        return put_bytes(out, group->last.bytes, group->last.end);
    }
}

static uint8_t *gather_groups(uint8_t *out, const struct record *record) {
    struct group groups[TAG_COUNT];
    unsigned present = 0;
    for (struct field field = field_start(record); field_next(record, &field);) {
        struct group *group = &groups[field.tag];
        if (!(present & 1U << field.tag))
            *group = (struct group){.record = record, .first = field};
        present |= 1U << field.tag;
        group->last = field;
        group->count++;
    }
    if (record->outcome == GHOST_STUTTER) /* what was intended did not happen */
        present &= ~(unsigned)INTENTION;
    for (; present; present &= present - 1) {
        enum field_tag tag = (enum field_tag)__builtin_ctz(present);
        uint8_t *end = put_group(out + FIELD_HEAD_SIZE, &groups[tag]);
        field_seal(out, tag == FIELD_STATE ? FIELD_AFTER : tag, end);
        out = end;
    }
    return out;
}

/* Most sections give each tag once, and need no grouping. NULL if this is not one of them. */
static uint8_t *gather_singles(uint8_t *out, const struct record *record) {
    /* For each tag, the head of a collection that holds one field; 0 if it stands alone. */
    enum { LIST = 1 << WIRE_KIND_BITS | WIRE_ARRAY, PAIR = 1 << WIRE_KIND_BITS | WIRE_OBJECT };
    static const uint8_t heads[TAG_COUNT] = {[FIELD_ARGS] = LIST,
                                             [FIELD_GUARDS] = LIST,
                                             [FIELD_CLAIMS] = LIST,
                                             [FIELD_BEFORE] = PAIR,
                                             [FIELD_AFTER] = PAIR};
    unsigned barred = 1U << FIELD_UPDATES | 1U << FIELD_STATE;
    if (record->outcome == GHOST_STUTTER)
        barred |= INTENTION;
    for (struct field field = field_start(record); field_next(record, &field);) {
        if (barred & 1U << field.tag)
            return NULL;
        barred |= 1U << field.tag;
        out[FIELD_HEAD_SIZE] = heads[field.tag];
        uint8_t *end =
            put_bytes(out + FIELD_HEAD_SIZE + !!heads[field.tag], field.bytes, field.end);
        field_seal(out, field.tag, end);
        out = end;
    }
    return out;
}

uint8_t *fields_gather(uint8_t *out, const struct record *record) {
    uint8_t *end = gather_singles(out, record);
    return end ? end : gather_groups(out, record);
}
