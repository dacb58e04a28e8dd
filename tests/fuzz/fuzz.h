/* What libFuzzer calls, and how a target tells it that a promise was broken. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void fuzz_require(bool promise) {
    if (!promise)
        abort();
}
