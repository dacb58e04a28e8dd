/* Kinds, wide integers, strings and model values. */
#include "value/internal.h"

enum value_kind value_kind(value v) {
    if (value_is_int(v))
        return VALUE_INT;
    if (value_is_set(v))
        return VALUE_SET;
    if (value_is_function(v))
        return VALUE_FUNCTION;
    if (value_is_string(v))
        return VALUE_STRING;
    return value_is_bool(v) ? VALUE_BOOL : VALUE_MODEL;
}

const char *value_kind_name(value v) {
    static const char *const names[] = {
        [VALUE_MODEL] = "a model value", [VALUE_BOOL] = "a boolean",
        [VALUE_INT] = "an integer",      [VALUE_STRING] = "a string",
        [VALUE_FUNCTION] = "a function", [VALUE_SET] = "a set",
    };
    if (value_is_sequence(v))
        return "a sequence";
    return value_is_record(v) ? "a record" : names[value_kind(v)];
}

value value_wide_int(int64_t integer) {
    struct object *object = object_new(FORM_WIDE_INT, 0, 1);
    object->slots[0] = (uint64_t)integer;
    return value_of(object);
}

int64_t value_as_wide_int(value v) {
    if (!value_has_form(v, FORM_WIDE_INT))
        value_fail_kind("an integer", v);
    return (int64_t)object_of(v)->slots[0];
}

static value short_text(unsigned tag, const char *bytes, size_t length) {
    value word = length << 3 | tag;
    for (size_t i = 0; i < length; i++)
        word |= (value)(unsigned char)bytes[i] << (56 - 8 * i);
    return word;
}

static value long_text(enum form form, const char *bytes, size_t length) {
    value_spend(length / sizeof(value));
    struct object *object = object_new(form, 0, string_words(length));
    object->slots[0] = length;
    object->slots[string_words(length) - 1] = 0;
    memcpy(object->slots + 1, bytes, length);
    return value_of(object);
}

value value_string(const char *bytes, size_t length) {
    return length <= SHORT_STRING_MAX ? short_text(TAG_STRING, bytes, length)
                                      : long_text(FORM_LONG_STRING, bytes, length);
}

value value_cstring(const char *string) {
    return value_string(string, strlen(string));
}

value value_model(const char *name, size_t length) {
    return length <= SHORT_STRING_MAX ? short_text(TAG_MODEL, name, length)
                                      : long_text(FORM_LONG_MODEL, name, length);
}

const char *value_bytes(value v, struct string_buffer *buffer, size_t *length) {
    if (!value_is_string(v) && !value_is_model(v))
        value_fail_kind("a string", v);
    if (length)
        *length = value_is_object(v) ? object_of(v)->slots[0] : (v >> 3 & SHORT_STRING_MAX);
    if (value_is_object(v))
        return (const char *)(object_of(v)->slots + 1);
    for (size_t i = 0; i < SHORT_STRING_MAX; i++)
        buffer->bytes[i] = (char)(v >> (56 - 8 * i));
    buffer->bytes[SHORT_STRING_MAX] = '\0';
    return buffer->bytes;
}
