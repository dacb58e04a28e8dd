#include "transcript.h"

#include "trace/event_json.h"
#include "trace/reader.h"

#include "testing.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static void replace(struct text *text, char from, char to) {
    for (size_t i = 0; i < text->length; i++)
        if (text->bytes[i] == from)
            text->bytes[i] = to;
}

static enum host_read read_monitor(void *monitor, const char *path, struct text *bytes,
                                   struct error *error) {
    (void)path;
    (void)error;
    text_add(bytes, monitor);
    replace(bytes, '\'', '"');
    return HOST_READ_OK;
}

static void write_sample(char *path, struct sample sample) {
    struct text bytes = {0};
    text_append(&bytes, sample.text, sample.length ? sample.length : strlen(sample.text));
    if (!sample.length)
        replace(&bytes, '\'', '"');
    int descriptor = mkstemp(path);
    assert_int_equal(write(descriptor, bytes.bytes, bytes.length), bytes.length);
    close(descriptor);
    text_free(&bytes);
}

static void add_error(struct text *out, const char *path, const char *message) {
    if (strncmp(message, path, strlen(path)) == 0)
        message += strlen(path) + 1;
    text_printf(out, "error %.*s\n", (int)strcspn(message, "\n"), message);
}

char *transcript_of(struct sample sample) {
    char path[] = "/tmp/ghostlock-trace-XXXXXX";
    write_sample(path, sample);
    struct host host = {.context = (void *)sample.monitor, .read_file = read_monitor};
    struct trace_options options = {
        .format = sample.format, .monitor = sample.monitor ? "M.mon" : NULL, .host = &host};
    struct text out = {0};
    struct error error;
    struct event event;
    struct trace_reader *reader = trace_open(path, &options, &error);
    unlink(path);
    enum trace_item item = TRACE_ERROR;
    while (reader && (item = trace_next(reader, &event, &error)) < TRACE_END) {
        text_printf(&out, "%" PRIu64 " ", event.line);
        if (item == TRACE_EVENT)
            event_to_json(&out, &event);
        else
            text_printf(&out, "warning: %s", error.message);
        text_add_char(&out, '\n');
    }
    if (item == TRACE_ERROR)
        add_error(&out, path, error.message);
    trace_close(reader);
    replace(&out, '"', '\'');
    return text_take(&out);
}

void assert_transcript(struct sample sample, const char *expected) {
    char *transcript = transcript_of(sample);
    const char *actual = transcript, *wanted = expected;
    while (*actual && *wanted && strncmp(actual, wanted, strcspn(wanted, "\n")) == 0) {
        actual += strcspn(actual, "\n") + 1;
        wanted += strcspn(wanted, "\n");
        wanted += *wanted != '\0';
    }
    if (*actual || *wanted)
        fail_msg("expected\n%s\nbut read\n%s", expected, transcript);
    free(transcript);
}
