/* Any bytes, as a line from a socket and as a trace file. Nothing may crash or leak, and every
 * event that is accepted must come back the same from the line that is written for it. */
#include "trace/event_json.h"
#include "trace/reader.h"

#include "fuzz.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void check_round_trip(const struct event *event) {
    struct arena arena = {0};
    struct text first = {0}, second = {0};
    struct event again;
    struct error error = {"it came back changed"};
    event_to_json(&first, event);
    if (event_from_json(first.bytes, first.length, &arena, &again, NULL, &error))
        event_to_json(&second, &again);
    if (strcmp(first.bytes, text_string(&second)) != 0) {
        fprintf(stderr, "%s: %s\n", first.bytes, error.message);
        abort();
    }
    text_free(&first);
    text_free(&second);
    arena_free(&arena);
}

static enum host_read read_monitor(void *context, const char *path, struct text *bytes,
                                   struct error *error) {
    (void)context;
    (void)path;
    (void)error;
    text_add(bytes, "LOG when msg \\in {\"step\"} \\/ f\nLOG node Prefix[1]\nLOG action e.name\n"
                    "LOG time Seconds(ts) - took\nLOG after [x |-> e.x]\n"
                    "LOG label read = Read(value[2], value)\n");
    return HOST_READ_OK;
}

static void read_as_file(const char *path, const char *monitor) {
    struct host host = {.read_file = read_monitor};
    struct trace_options options = {.monitor = monitor, .host = &host};
    struct error error;
    struct event event;
    struct trace_reader *reader = trace_open(path, &options, &error);
    for (enum trace_item item; reader && (item = trace_next(reader, &event, &error)) < TRACE_END;)
        if (item == TRACE_EVENT)
            check_round_trip(&event);
    trace_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct arena arena = {0};
    struct event event;
    struct error error;
    const char *slip;
    if (event_from_json((const char *)data, size, &arena, &event, &slip, &error))
        check_round_trip(&event);
    arena_free(&arena);

    char path[32];
    int file = memfd_create("trace", MFD_CLOEXEC);
    if (file < 0 || write(file, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    read_as_file(path, NULL);
    read_as_file(path, "Fuzz.mon");
    close(file);
    return 0;
}
