/* The files of a host that reads them from the disk. */
#pragma once

#include "base/host.h"

#include <stdio.h>

static inline enum host_read read_from_disk(void *context, const char *path, struct text *bytes,
                                            struct error *failure) {
    (void)context;
    FILE *file = fopen(path, "rb");
    if (!file) {
        error_set(failure, "%s: no such file", path);
        return HOST_READ_ABSENT;
    }
    char block[4096];
    for (size_t length; (length = fread(block, 1, sizeof block, file));)
        text_append(bytes, block, length);
    fclose(file);
    return HOST_READ_OK;
}
