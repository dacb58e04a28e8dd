#include "lines.h"

#include "ghostlock.h"
#include "wire_format.h"

#include <inttypes.h>
#include <stdio.h>

static void put(struct buffer *out, const char *text) {
    buffer_append(out, text, strlen(text));
}

static void put_integer(struct buffer *out, const char *before, int64_t integer) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, integer);
    put(out, before);
    put(out, digits);
}

/* The length of the well-formed sequence that begins with a byte above ASCII, or 0. */
static size_t sequence_length(const uint8_t *bytes, size_t available) {
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > available)
        return 0;
    uint32_t point = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = point >= 0xd800 && point <= 0xdfff;
    return point < least[length] || point > 0x10ffff || surrogate ? 0 : length;
}

static bool is_utf8(const uint8_t *bytes, size_t length) {
    for (size_t at = 0, step; at < length; at += step) {
        step = bytes[at] < 0x80 ? 1 : sequence_length(bytes + at, length - at);
        if (!step)
            return false;
    }
    return true;
}

/* As on the wire, a string that is not UTF-8 is read as Latin-1. */
static void put_string(struct buffer *out, const uint8_t *bytes, size_t length) {
    bool utf8 = is_utf8(bytes, length);
    put(out, "\"");
    for (size_t i = 0; i < length; i++) {
        char escape[8];
        if (bytes[i] < ' ' || bytes[i] == '"' || bytes[i] == '\\' || (bytes[i] >= 0x80 && !utf8)) {
            snprintf(escape, sizeof escape, "\\u%04x", bytes[i]);
            put(out, escape);
        } else {
            buffer_append(out, &bytes[i], 1);
        }
    }
    put(out, "\"");
}

static void put_value(struct buffer *out, struct field *in, int depth);

/* How each kind of collection is written, from WIRE_ARRAY on. */
static const struct style {
    const char *open, *open_item, *between, *close_item, *close;
} styles[] = {
    {"[", "", "", "", "]"},
    {"{\"#set\":[", "", "", "", "]}"},
    {"{\"#tup\":[", "", "", "", "]}"},
    {"{", "", ":", "", "}"},
    {"{\"#map\":[", "[", ",", "]", "]}"},
    {"{\"#at\":[", "[", ",", "]", "]}"},
};

static void put_collection(struct buffer *out, struct field *in, enum wire_kind kind,
                           uint64_t count, int depth) {
    const struct style *style = &styles[kind - WIRE_ARRAY];
    put(out, style->open);
    for (uint64_t i = 0; i < count && in->bytes < in->end; i++) {
        put(out, i ? "," : "");
        put(out, style->open_item);
        put_value(out, in, depth + 1);
        put(out, style->between);
        if (kind >= WIRE_OBJECT)
            put_value(out, in, depth + 1);
        put(out, style->close_item);
    }
    put(out, style->close);
}

/* Moves in->bytes past the value. The bounds matter only if the spool was damaged. */
static void put_value(struct buffer *out, struct field *in, int depth) {
    static const char *const constants[] = {"null", "{\"#any\":true}", "false", "true"};
    uint64_t head;
    if (!wire_get_varint(&in->bytes, in->end, &head))
        return;
    uint64_t number = head >> WIRE_KIND_BITS;
    enum wire_kind kind = head & WIRE_KIND_MASK;
    if (kind == WIRE_CONSTANT) {
        put(out, constants[number % 4]);
    } else if (kind == WIRE_INT ||
               (kind == WIRE_WIDE_INT && wire_get_varint(&in->bytes, in->end, &number))) {
        put_integer(out, "", wire_unzigzag(number));
    } else if ((kind == WIRE_STRING || kind == WIRE_NAME) &&
               number <= (size_t)(in->end - in->bytes)) {
        put_string(out, in->bytes, number);
        in->bytes += number;
    } else if (kind >= WIRE_ARRAY && kind <= WIRE_AT && depth < WIRE_MAX_DEPTH) {
        put_collection(out, in, kind, number, depth);
    }
}

static void put_field(struct buffer *out, enum record_type type, struct field field) {
    static const char *const keys[1 << FIELD_TAG_BITS] = {
        [FIELD_INSTANCE] = "instance", [FIELD_ACTION] = "action", [FIELD_ARGS] = "args",
        [FIELD_BEFORE] = "before",     [FIELD_AFTER] = "after",   [FIELD_UPDATES] = "updates",
        [FIELD_GUARDS] = "guards",     [FIELD_CLAIMS] = "claims", [FIELD_AT] = "at",
    };
    const char *key = keys[field.tag];
    if (field.tag == FIELD_AFTER && (type == RECORD_INIT || type == RECORD_SYNC))
        key = "state";
    if (field.tag == FIELD_GUARDS && type >= RECORD_TAKE && type <= RECORD_DROP) {
        key = "guard";
        field.bytes++; /* the head of an array of one */
    }
    if (!key)
        return;
    put(out, ",\"");
    put(out, key);
    put(out, "\":");
    put_value(out, &field, 0);
}

static void begin_line(struct buffer *out, const char *node, const struct parcel *parcel,
                       enum record_type type) {
    static const char *const types[] = {"section", "acquire", "release", "take", "give", "drop",
                                        "init",    "sync",    "tick",    "gap",  "end"};
    put(out, "{\"type\":\"");
    put(out, types[type]);
    put(out, "\",\"node\":");
    put_string(out, (const uint8_t *)node, strlen(node));
    put_integer(out, ",\"run\":", (int64_t)parcel->run);
}

static void put_event(struct buffer *out, const struct parcel *parcel,
                      const struct record *record) {
    bool whole = record->type == RECORD_SECTION;
    if (parcel->thread)
        put_integer(out, ",\"thread\":", parcel->thread);
    put_integer(out, whole ? ",\"acquire\":" : ",\"time\":", parcel_time(parcel, record->time));
    if (whole)
        put_integer(out, ",\"release\":", parcel_time(parcel, record->release));
    if (record->opened)
        put_integer(out, ",\"opened\":", parcel_time(parcel, record->opened));
    if (record->type == RECORD_GAP && record->number)
        put_integer(out, ",\"lost\":", (int64_t)record->number);
    if (record->outcome != GHOST_DONE)
        put(out, record->outcome == GHOST_STUTTER ? ",\"stutter\":true" : ",\"unknown\":true");
    for (struct field field = field_start(record); field_next(record, &field);)
        put_field(out, record->type, field);
}

void lines_write(struct buffer *out, const char *node, const struct parcel *parcel) {
    uint64_t seq = parcel->first_seq;
    for (const struct record *record = NULL; (record = parcel_next(parcel, record));) {
        begin_line(out, node, parcel, record->type);
        put_integer(out, ",\"seq\":", (int64_t)seq++);
        put_event(out, parcel, record);
        put(out, "}\n");
    }
    if (parcel_has_tick(parcel)) {
        begin_line(out, node, parcel, RECORD_TICK);
        put_integer(out, ",\"time\":", parcel_time(parcel, parcel->cut));
        put(out, "}\n");
    }
}
