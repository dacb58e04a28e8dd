/* Writes structures to bytes and reads them back, for checkpoints. One function serves both ways:
 * it names each field once, and the archive either takes the field's value or sets it. Whoever
 * opens an archive for reading has verified its checksum, so readers may trust what they find. */
#pragma once

#include "base/arena.h"
#include "base/table.h"
#include "base/text.h"
#include "base/vector.h"

/* For writing start with {0}; for reading, with {.reading = true, .at, .end}. */
struct archive {
    bool reading;
    bool overrun; /* reading: past the end, which gives zeros; writing: something was left out */
    struct text written;
    const char *at, *end;
    struct table numbers;   /* writing: of shared objects, by address */
    VECTOR(void *) objects; /* reading: shared objects, by number */
};

void archive_free(struct archive *archive);

/* Returns the number written or read. */
int64_t archive_integer(struct archive *archive, int64_t number);

/* For a field of any integer, boolean or enumerated type. */
#define archive_field(archive, field)                                                              \
    ((void)((field) = (__typeof__(field))archive_integer(archive, (int64_t)(field))))

static inline size_t archive_count(struct archive *archive, size_t count) {
    return (size_t)archive_integer(archive, (int64_t)count);
}

/* Reading, the vector must be empty, and gets that many zeroed items. The items come next. */
#define archive_vector(archive, vector)                                                            \
    do {                                                                                           \
        size_t archived_count = archive_count(archive, (vector)->count);                           \
        if ((archive)->reading && archived_count) {                                                \
            (vector)->items =                                                                      \
                must_realloc((vector)->items, archived_count * sizeof *(vector)->items);           \
            memset((vector)->items, 0, archived_count * sizeof *(vector)->items);                  \
            (vector)->count = (vector)->capacity = archived_count;                                 \
        }                                                                                          \
    } while (0)

/* Reading, *bytes points into the archive, and is followed by a NUL. */
void archive_bytes(struct archive *archive, const char **bytes, size_t *length);
/* The string may be NULL. Reading, it is copied to the arena. */
void archive_string(struct archive *archive, const char **string, struct arena *arena);

/* For a pointer, perhaps NULL, to an object that others point to as well. Returns 0 if that is all:
 * reading, *object is then NULL or an object read earlier, which the caller retains. Otherwise the
 * object's fields come next; reading, the caller makes it and tells archive_define this number. */
size_t archive_shared(struct archive *archive, void **object);
void archive_define(struct archive *archive, size_t number, void *object);
/* Writing: whether archive_shared has seen the object. */
bool archive_has(const struct archive *archive, const void *object);
