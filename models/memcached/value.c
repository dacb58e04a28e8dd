#include "value.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_PLAIN_LABEL = 32 };

const char *const op_names[3] = {"get", "set", "delete"};

void *allocate(size_t size) {
    void *memory = calloc(1, size);
    if (!memory) {
        perror("memcached_server");
        exit(1);
    }
    return memory;
}

/* FNV-1a. */
static uint64_t hash(const char *bytes, size_t length) {
    uint64_t sum = 0xcbf29ce484222325;
    for (size_t i = 0; i < length; i++)
        sum = (sum ^ (unsigned char)bytes[i]) * 0x100000001b3;
    return sum;
}

bool key_from(const char *text, struct key *key) {
    size_t length = strlen(text);
    if (length > LONGEST_KEY)
        return false;
    memcpy(key->text, text, length + 1);
    key->hash = (uint16_t)hash(text, length);
    return true;
}

struct value *value_new(uint32_t flags, size_t length) {
    struct value *value = allocate(sizeof *value + length);
    value->flags = flags;
    value->length = length;
    return value;
}

struct value *value_copy(const struct value *value) {
    struct value *copy = value_new(value->flags, value->length);
    memcpy(copy->data, value->data, value->length);
    return copy;
}

static bool is_plain(const struct value *value) {
    if (value->length > LONGEST_PLAIN_LABEL)
        return false;
    for (size_t i = 0; i < value->length; i++)
        if (!isprint((unsigned char)value->data[i]))
            return false;
    return true;
}

struct label value_label(const struct value *value) {
    struct label label;
    if (is_plain(value))
        snprintf(label.text, sizeof label.text, "%" PRIu32 ":%.*s", value->flags,
                 (int)value->length, value->data);
    else
        snprintf(label.text, sizeof label.text, "%" PRIu32 "#%016" PRIx64, value->flags,
                 hash(value->data, value->length));
    return label;
}
