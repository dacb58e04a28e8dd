#include "base/archive.h"

#include "base/hash.h"

/* What stands for a shared pointer: one of these, or an earlier object's number plus one. */
enum { SHARED_NULL, SHARED_NEW };

void archive_free(struct archive *archive) {
    text_free(&archive->written);
    table_free(&archive->numbers);
    vector_free(&archive->objects);
}

/* Seven bits a byte, lowest first, with the sign in the lowest bit. */
static void write_integer(struct archive *archive, int64_t number) {
    uint64_t bits = (uint64_t)number << 1 ^ (number < 0 ? UINT64_MAX : 0);
    char bytes[10];
    size_t length = 0;
    for (; bits > 0x7f; bits >>= 7)
        bytes[length++] = (char)(bits | 0x80);
    bytes[length++] = (char)bits;
    text_append(&archive->written, bytes, length);
}

static int64_t read_integer(struct archive *archive) {
    uint64_t bits = 0;
    for (unsigned shift = 0; shift < 64 && archive->at < archive->end; shift += 7) {
        unsigned char byte = *archive->at++;
        bits |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return (int64_t)(bits >> 1 ^ (bits & 1 ? UINT64_MAX : 0));
    }
    archive->overrun = true;
    return 0;
}

int64_t archive_integer(struct archive *archive, int64_t number) {
    if (archive->reading)
        return read_integer(archive);
    write_integer(archive, number);
    return number;
}

void archive_bytes(struct archive *archive, const char **bytes, size_t *length) {
    *length = archive_count(archive, archive->reading ? 0 : *length);
    if (!archive->reading) {
        text_append(&archive->written, *bytes, *length);
        text_add_char(&archive->written, '\0');
    } else if (*length < (size_t)(archive->end - archive->at)) {
        *bytes = archive->at;
        archive->at += *length + 1;
    } else {
        archive->overrun = true;
        *bytes = "";
        *length = 0;
    }
}

void archive_string(struct archive *archive, const char **string, struct arena *arena) {
    const char *bytes = archive->reading ? NULL : *string;
    size_t length = bytes ? strlen(bytes) : 0;
    if (archive_integer(archive, bytes != NULL))
        archive_bytes(archive, &bytes, &length);
    if (archive->reading)
        *string = bytes ? arena_strndup(arena, bytes, length) : NULL;
}

/* hash_word is a bijection, so the hash alone tells addresses apart. */
static size_t number_of(const struct archive *archive, const void *object) {
    return (size_t)table_find(&archive->numbers, hash_word((uintptr_t)object), NULL, NULL);
}

bool archive_has(const struct archive *archive, const void *object) {
    return number_of(archive, object) != 0;
}

static size_t write_shared(struct archive *archive, const void *object) {
    size_t number = object ? number_of(archive, object) : 0;
    write_integer(archive, !object ? SHARED_NULL : number ? (int64_t)number + 1 : SHARED_NEW);
    if (!object || number)
        return 0;
    number = archive->numbers.count + 1;
    table_add(&archive->numbers, hash_word((uintptr_t)object), (void *)number);
    return number;
}

size_t archive_shared(struct archive *archive, void **object) {
    if (!archive->reading)
        return write_shared(archive, *object);
    size_t mark = (size_t)read_integer(archive);
    *object = NULL;
    if (mark == SHARED_NEW) {
        vector_push(&archive->objects, NULL);
        return archive->objects.count;
    }
    if (mark != SHARED_NULL && mark - 2 < archive->objects.count)
        *object = archive->objects.items[mark - 2];
    return 0;
}

void archive_define(struct archive *archive, size_t number, void *object) {
    archive->objects.items[number - 1] = object;
}
