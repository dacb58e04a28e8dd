#include "cluster/envelope.h"

#include "json/json.h"

#include <string.h>
#include <uv.h>

void envelope_open(struct envelope *envelope, const char *bytes, size_t length) {
    *envelope = (struct envelope){.body = ""};
    const char *end = length ? memchr(bytes, '\n', length) : NULL;
    if (end) {
        envelope->body = end + 1;
        envelope->body_length = length - (size_t)(envelope->body - bytes);
        length = (size_t)(end - bytes);
    }
    struct error ignored;
    if (!length || !json_parse(bytes, length, &envelope->arena, &envelope->head, &ignored))
        envelope->head = (struct datum){0};
}

void envelope_free(struct envelope *envelope) {
    arena_free(&envelope->arena);
}

int64_t integer_at(const struct datum *object, const char *key) {
    return datum_integer_or(object, key, 0);
}

int64_t random_id(void) {
    uint64_t bits;
    if (uv_random(NULL, NULL, &bits, sizeof bits, 0, NULL) != 0)
        abort();
    return (int64_t)(bits >> 12) + 1;
}
