#include "base/hash.h"
#include "model/reported.h"

#include <string.h>

/* A value is one word that is never zero, so it serves as a table's item. */
static value item_value(const void *item) {
    return (value)(uintptr_t)item;
}

static bool has_name(const void *item, const void *key) {
    const struct datum *name = key;
    struct string_buffer buffer;
    size_t length;
    const char *bytes = value_bytes(item_value(item), &buffer, &length);
    return length == name->count && memcmp(bytes, name->string, length) == 0;
}

value vocabulary_model_value(const struct vocabulary *words, const char *name, size_t length) {
    if (!words->model_values.count)
        return VALUE_NONE;
    struct datum key = {.kind = DATUM_STRING, .count = length, .string = name};
    return item_value(table_find(&words->model_values, hash_bytes(name, length), has_name, &key));
}

static void learn_each(struct vocabulary *words, struct value_iterator items) {
    for (value item; (item = iterator_next(&items));)
        vocabulary_learn(words, item);
}

void vocabulary_learn(struct vocabulary *words, value constant) {
    if (value_is_model(constant)) {
        struct string_buffer buffer;
        size_t length;
        const char *name = value_bytes(constant, &buffer, &length);
        if (!vocabulary_model_value(words, name, length))
            table_add(&words->model_values, hash_bytes(name, length), (void *)(uintptr_t)constant);
    } else if (value_is_set(constant) && set_shape(constant) == SET_ENUMERATED) {
        learn_each(words, set_iterate(constant));
    } else if (value_is_function(constant) && !function_is_lazy(constant)) {
        vocabulary_learn(words, function_domain(constant));
        learn_each(words, function_iterate_images(constant));
    }
}

void vocabulary_free(struct vocabulary *words) {
    table_free(&words->model_values);
}
