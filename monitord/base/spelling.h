/* Finds the name that a misspelt one was probably meant to be. */
#pragma once

#include <stddef.h>

/* Start with {.written = name}, offer every known name, then read `nearest`. */
struct spelling {
    const char *written;
    const char *nearest; /* NULL while no offer is close */
    size_t distance;
};

void spelling_offer(struct spelling *spelling, const char *known);
