#include "cli/system.h"

#include "cli/console.h"

#include <errno.h>
#include <time.h>
#include <unistd.h>

/* A model's files are small; a device or a mistaken path might never end. */
enum { LARGEST_FILE_MB = 1024 };

static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *error) {
    (void)context;
    FILE *file = fopen(path, "rbe");
    if (!file) {
        int cause = errno;
        error_set(error, "%s: cannot open it: %s", path, strerror(cause));
        return cause == ENOENT || cause == ENOTDIR ? HOST_READ_ABSENT : HOST_READ_FAILED;
    }
    char chunk[1 << 14];
    for (size_t count; bytes->length >> 20 < LARGEST_FILE_MB &&
                       (count = fread(chunk, 1, sizeof chunk, file)) > 0;)
        text_append(bytes, chunk, count);
    bool whole = feof(file);
    if (!whole)
        error_set(error, "%s: cannot read it: %s", path, strerror(ferror(file) ? errno : EFBIG));
    fclose(file);
    return whole ? HOST_READ_OK : HOST_READ_FAILED;
}

static void print_line(void *context, const char *line) {
    (void)context;
    console_warn("%s", line);
}

struct host system_host(void) {
    return (struct host){.read_file = read_file, .environment = environ, .print = print_line};
}

bool system_write_file(const char *path, const struct text *content, struct error *error) {
    FILE *file = fopen(path, "wbe");
    bool written =
        file && fwrite(text_string(content), 1, content->length, file) == content->length;
    if (file && fclose(file) != 0)
        written = false;
    return written || error_fail(error, "cannot write %s: %s", path, strerror(errno));
}

nanos system_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

struct model_files system_model_files(const struct invocation *invocation) {
    const struct shared_settings *shared = &invocation->shared;
    return (struct model_files){.spec = invocation->operands.items[0],
                                .config = shared->config,
                                .monitor = shared->monitor,
                                .include_folders = shared->include_folders.items,
                                .include_count = shared->include_folders.count};
}

struct trace_options system_trace_options(const struct invocation *invocation,
                                          const struct host *host) {
    const struct shared_settings *shared = &invocation->shared;
    bool has_spec = invocation->command->shared & SHARED_MODEL;
    return (struct trace_options){.format = shared->format,
                                  .monitor = shared->monitor,
                                  .spec = has_spec ? invocation->operands.items[0] : NULL,
                                  .host = host};
}
