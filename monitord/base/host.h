/* All that the core may ask of the world. The commands supply it; tests supply their own. */
#pragma once

#include "base/error.h"
#include "base/text.h"

enum host_read { HOST_READ_OK, HOST_READ_ABSENT, HOST_READ_FAILED };

struct host {
    void *context;
    /* Appends the file's bytes. Sets the error unless it returns HOST_READ_OK. */
    enum host_read (*read_file)(void *context, const char *path, struct text *bytes,
                                struct error *error);
    /* Optional: "NAME=value" strings and a final NULL, for IOEnv. */
    char *const *environment;
    /* Optional: takes a line from Print, or a warning about the model. */
    void (*print)(void *context, const char *line);
    /* Optional: polled during long work. True cuts that work short. */
    bool (*interrupted)(void *context);
};
