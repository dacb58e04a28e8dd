/* A growable array of any type. A zeroed one is empty. */
#pragma once

#include "base/memory.h"

#include <string.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a type and a declared name. */
#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Declares `item` as a pointer to each element. The loop must not add to the vector. */
#define VECTOR_EACH(item, vector)                                                                  \
    for (__typeof__(&*(vector)->items) item = (vector)->items;                                     \
         (vector)->count && item != (vector)->items + (vector)->count; item++)
/* NOLINTEND(bugprone-macro-parentheses) */

#define vector_push(vector, ...)                                                                   \
    do {                                                                                           \
        if ((vector)->count == (vector)->capacity) {                                               \
            (vector)->capacity = (vector)->capacity ? (vector)->capacity * 2 : 4;                  \
            (vector)->items =                                                                      \
                must_realloc((vector)->items, (vector)->capacity * sizeof *(vector)->items);       \
        }                                                                                          \
        (vector)->items[(vector)->count] = (__VA_ARGS__);                                          \
        (vector)->count++;                                                                         \
    } while (0)

/* Keeps the order of the rest. */
#define vector_remove(vector, index)                                                               \
    do {                                                                                           \
        size_t removed_at = (index);                                                               \
        (vector)->count--;                                                                         \
        memmove((vector)->items + removed_at, (vector)->items + removed_at + 1,                    \
                ((vector)->count - removed_at) * sizeof *(vector)->items);                         \
    } while (0)

#define vector_last(vector) ((vector)->items[(vector)->count - 1])

#define vector_free(vector)                                                                        \
    do {                                                                                           \
        free((vector)->items);                                                                     \
        (vector)->items = NULL;                                                                    \
        (vector)->count = (vector)->capacity = 0;                                                  \
    } while (0)

typedef VECTOR(const char *) string_list;
