/* Two processes with the same identity read the same CLOCK_MONOTONIC. */
#pragma once

#include <stdint.h>
#include <time.h>

enum { CLOCK_IDENTITY_SIZE = 96 };

/* The machine's boot and the process's time namespace, as text. Empty if /proc does not say. */
void clock_identity(char identity[CLOCK_IDENTITY_SIZE]);

/* That clock, in nanoseconds. libuv does not promise which clock uv_hrtime reads. */
static inline int64_t clock_reading(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}
