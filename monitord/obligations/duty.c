#include "obligations/duty.h"

static struct duty *allocate(const struct duty *like, const value *values) {
    struct duty *duty = must_alloc(sizeof *duty + like->value_count * sizeof *values);
    *duty = *like;
    for (size_t i = 0; i < like->value_count; i++)
        duty->values[i] = value_keep(values[i]);
    return duty;
}

struct duty *duty_new(const value *values, size_t count, uint64_t hash, uint64_t key_hash) {
    struct duty blank = {.hash = hash,
                         .key_hash = key_hash,
                         .standing = WAITING,
                         .is_new = true,
                         .value_count = (uint32_t)count,
                         .first_stir = TIME_NEVER};
    return allocate(&blank, values);
}

struct duty *duty_copy(const struct duty *duty) {
    struct duty *copy = allocate(duty, duty->values);
    copy->residual = residual_copy(duty->residual);
    if (duty->finding)
        finding_retain(duty->finding);
    return copy;
}

void duty_free(struct duty *duty) {
    for (size_t i = 0; i < duty->value_count; i++)
        value_release(duty->values[i]);
    residual_free(duty->residual);
    if (duty->finding)
        finding_release(duty->finding);
    free(duty);
}
