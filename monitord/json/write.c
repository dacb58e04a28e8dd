/* Writes datums as JSON. */
#include "json/json.h"
#include "json/utf8.h"

static bool is_plain(char byte) {
    return byte >= ' ' && byte < 0x7f && byte != '"' && byte != '\\';
}

/* Returns how many bytes it took. */
static size_t write_character(struct text *out, const char *bytes, size_t length) {
    uint32_t character;
    size_t size = utf8_decode(bytes, length, &character);
    if (!size)
        text_add(out, "\\ufffd");
    else if (character == '"' || character == '\\')
        text_printf(out, "\\%c", (char)character);
    else if (character == '\n')
        text_add(out, "\\n");
    else if (unicode_is_control(character))
        text_printf(out, "\\u%04x", character);
    else
        text_append(out, bytes, size);
    return size ? size : 1;
}

void json_write_string(struct text *out, const char *bytes, size_t length) {
    text_add_char(out, '"');
    for (size_t at = 0; at < length;) {
        size_t start = at;
        while (at < length && is_plain(bytes[at]))
            at++;
        text_append(out, bytes + start, at - start);
        if (at < length)
            at += write_character(out, bytes + at, length - at);
    }
    text_add_char(out, '"');
}

static void write_integer(struct text *out, int64_t integer) {
    char digits[20], *end = digits + sizeof digits, *at = end;
    uint64_t magnitude = integer < 0 ? 0 - (uint64_t)integer : (uint64_t)integer;
    do
        *--at = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (integer < 0)
        *--at = '-';
    text_append(out, at, end - at);
}

static void write_array(struct text *out, const struct datum *items, size_t count) {
    text_add_char(out, '[');
    for (size_t i = 0; i < count; i++) {
        if (i)
            text_add_char(out, ',');
        json_write(out, &items[i]);
    }
    text_add_char(out, ']');
}

static void write_tagged_items(struct text *out, const char *tag, const struct datum *datum) {
    text_printf(out, "{\"%s\":", tag);
    write_array(out, datum->items, datum->count);
    text_add_char(out, '}');
}

static void write_tagged_pairs(struct text *out, const char *tag, const struct datum *datum) {
    text_printf(out, "{\"%s\":[", tag);
    for (size_t i = 0; i < datum->count; i++) {
        if (i)
            text_add_char(out, ',');
        write_array(out, &datum->items[2 * i], 2);
    }
    text_add(out, "]}");
}

static void write_object(struct text *out, const struct datum *object) {
    for (size_t i = 0; i < object->count; i++) {
        if (json_is_tag(&object->items[2 * i])) { /* it would be read back as that tag */
            write_tagged_pairs(out, "#map", object);
            return;
        }
    }
    text_add_char(out, '{');
    for (size_t i = 0; i < datum_item_count(object); i++) {
        if (i)
            text_add_char(out, i % 2 ? ':' : ',');
        json_write(out, &object->items[i]);
    }
    text_add_char(out, '}');
}

void json_write(struct text *out, const struct datum *datum) {
    switch (datum->kind) {
    case DATUM_NULL:
        text_add(out, "null");
        break;
    case DATUM_ANY:
        text_add(out, datum->count ? datum->string : "{\"#any\":true}");
        break;
    case DATUM_BOOL:
        text_add(out, datum->integer ? "true" : "false");
        break;
    case DATUM_INT:
        write_integer(out, datum->integer);
        break;
    case DATUM_STRING:
        json_write_string(out, datum->string, datum->count);
        break;
    case DATUM_ARRAY:
        write_array(out, datum->items, datum->count);
        break;
    case DATUM_SET:
    case DATUM_TUPLE:
        write_tagged_items(out, datum->kind == DATUM_SET ? "#set" : "#tup", datum);
        break;
    case DATUM_OBJECT:
        write_object(out, datum);
        break;
    case DATUM_MAP:
    case DATUM_AT:
        write_tagged_pairs(out, datum->kind == DATUM_MAP ? "#map" : "#at", datum);
        break;
    }
}
