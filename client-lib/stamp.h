/* The node's clock. It is monotonic, so a stepped wall clock moves no stamp. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>
#include <time.h>

typedef int64_t stamp; /* nanoseconds; also a duration */

#define STAMP_MILLISECOND ((stamp)1000000)
#define STAMP_SECOND ((stamp)1000000000)
#define STAMP_NEVER INT64_MAX

static inline stamp stamp_read(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * STAMP_SECOND + now.tv_nsec;
}

static inline stamp stamp_now(void) {
    return stamp_read(CLOCK_MONOTONIC);
}

/* Reading the clock is no memory access, so C's fences need not order it. This completes every
 * earlier instruction and access, and holds back every later access. The kernel's clock code in
 * turn waits for the instructions before it. */
static inline void stamp_barrier(void) {
#if defined(__x86_64__)
    __asm__ volatile("lock; orl $0, -4(%%rsp)" ::: "memory", "cc");
#elif defined(__aarch64__)
    __asm__ volatile("dsb ish; isb" ::: "memory");
#elif defined(__powerpc__)
    __asm__ volatile("sync; isync" ::: "memory");
#elif defined(__riscv)
    __asm__ volatile("fence iorw, iorw" ::: "memory");
#else
    __sync_synchronize();
#endif
}

/* A time by which every other thread can see all that this one has done. */
static inline stamp stamp_after_accesses(void) {
    stamp_barrier();
    return stamp_now();
}

static inline stamp stamp_min(stamp a, stamp b) {
    return a < b ? a : b;
}

static inline stamp stamp_max(stamp a, stamp b) {
    return a > b ? a : b;
}
