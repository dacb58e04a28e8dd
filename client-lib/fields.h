/* From the fields as a thread wrote them, one for each call, to one whole value for each tag. */
#pragma once

#include "record.h"

/* The most bytes that fields_gather writes for a record of this size. */
static inline size_t fields_bound(size_t record_size) {
    return record_size + record_size / 2 + 64;
}

/* Returns the end of what it wrote. */
uint8_t *fields_gather(uint8_t *out, const struct record *record);
