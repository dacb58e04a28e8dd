#include "trace/reader.h"

#include "trace/detect.h"

#include <inttypes.h>

struct trace_reader {
    const char *path;
    struct records records;
    struct conversion conversion;
    struct arena arena;          /* for what lasts as long as the reader */
    const struct format *format; /* NULL until it is known */
    size_t next_yield;
    bool finished;
};

static bool find_format(const char *name, const struct format **format, struct error *error) {
    static const struct format *const formats[] = {&events_format, &updates_format, &itf_format,
                                                   &tlc_format,    &jepsen_format,  &log_format};
    for (size_t i = 0; name && i < COUNT_OF(formats); i++)
        if (strcmp(name, formats[i]->name) == 0)
            *format = formats[i];
    return !name || *format || error_fail(error, "there is no format called %s", name);
}

static void adopt_format(struct trace_reader *reader, const struct format *format) {
    reader->format = format;
    if (format)
        reader->conversion.state = arena_zalloc(&reader->arena, format->state_size);
}

static enum trace_item fail_here(const struct trace_reader *reader, struct error *error) {
    const struct scanner *scanner = &reader->records.scanner;
    if (scanner->result == UNPACK_FAILED)
        *error = scanner->failure;
    error_prefix(error, "%s:%" PRIu64 ": ", reader->path, reader->records.line);
    return TRACE_ERROR;
}

static bool begin(struct trace_reader *reader, const struct trace_options *options,
                  struct error *error) {
    struct conversion *conversion = &reader->conversion;
    const struct format *format = NULL;
    if (!find_format(options->format, &format, error) ||
        !(conversion->mapping = mapping_load(options, error)))
        return false;
    if (format == &log_format && !mapping_describes_log(conversion->mapping))
        return error_fail(error, "--format log needs a .mon with LOG action or LOG after");
    if (!detect_layout(&reader->records, conversion, &reader->arena, &format, error)) {
        fail_here(reader, error);
        return false;
    }
    adopt_format(reader, format);
    return true;
}

struct trace_reader *trace_open(const char *path, const struct trace_options *options,
                                struct error *error) {
    struct unpacker *unpacker = unpacker_open(path, error);
    if (!unpacker) {
        error_prefix(error, "%s: ", path);
        return NULL;
    }
    struct trace_reader *reader = must_zalloc(sizeof *reader);
    reader->path = path;
    reader->records.scanner.unpacker = unpacker;
    reader->records.scanner.line = 1;
    if (begin(reader, options, error))
        return reader;
    trace_close(reader);
    return NULL;
}

void trace_close(struct trace_reader *reader) {
    if (!reader)
        return;
    struct conversion *conversion = &reader->conversion;
    if (reader->format && reader->format->release)
        reader->format->release(conversion->state);
    if (conversion->mapping)
        mapping_free(conversion->mapping);
    arena_free(&conversion->arena);
    vector_free(&conversion->yields);
    table_free(&conversion->warnings);
    scanner_free(&reader->records.scanner);
    arena_free(&reader->arena);
    free(reader);
}

/* Reads one record, which may yield anything from nothing to several events. */
static bool convert_record(struct trace_reader *reader, struct error *error) {
    struct conversion *conversion = &reader->conversion;
    struct datum record;
    conversion->yields.count = reader->next_yield = 0;
    enum record_result result = records_next(&reader->records, &conversion->arena, &record, error);
    conversion->line = reader->records.line;
    conversion->prefix = reader->records.prefix;
    if (result == RECORD_READ) {
        conversion->records++;
        if (!reader->format)
            adopt_format(reader, detect_format(&reader->records, conversion, &record));
        return reader->format->read(conversion, &record, error);
    }
    if (result == RECORD_BROKEN) {
        /* To skip a step would make a later one a false alarm, or hide a fault. */
        if (mapping_may_select(conversion->mapping, record.string)) {
            error_prefix(error, "the line looks like a step, but is ");
            return false;
        }
        error_prefix(error, "the line was skipped, since it is ");
    }
    if (result == RECORD_SKIPPED || result == RECORD_BROKEN)
        yield_warning(conversion, arena_strdup(&conversion->arena, error->message));
    reader->finished = result == RECORD_END;
    if (reader->finished && reader->format && reader->format->finish)
        reader->format->finish(conversion);
    return result != RECORD_FAILED;
}

enum trace_item trace_next(struct trace_reader *reader, struct event *event, struct error *error) {
    while (reader->next_yield == reader->conversion.yields.count) {
        if (reader->finished)
            return TRACE_END;
        if (!convert_record(reader, error))
            return fail_here(reader, error);
    }
    const struct yield *yield = &reader->conversion.yields.items[reader->next_yield++];
    *event = yield->event;
    event->file = reader->path;
    if (!yield->warning)
        return TRACE_EVENT;
    error_set(error, "%s", yield->warning);
    return TRACE_WARNING;
}

const struct trace_settings *trace_settings_of(struct trace_reader *reader, struct error *error) {
    if (convert_record(reader, error))
        return &reader->conversion.settings;
    fail_here(reader, error);
    return NULL;
}

uint64_t trace_cut_off_line(const struct trace_reader *reader) {
    return reader->records.cut_off ? reader->records.line : 0;
}

int trace_percent_read(const struct trace_reader *reader) {
    return unpacker_percent_read(reader->records.scanner.unpacker);
}

bool trace_check_mapping(const struct trace_options *options, struct error *error) {
    struct mapping *mapping = mapping_load(options, error);
    if (mapping)
        mapping_free(mapping);
    return mapping != NULL;
}
