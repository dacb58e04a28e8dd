/* An application's own structured log, read as the .mon's LOG statements say. */
#include "trace/format.h"

struct log {
    bool has_steps;
};

static bool read_line(struct conversion *conversion, struct datum *record, struct error *error) {
    struct log *log = conversion->state;
    struct subject subject = {record, &conversion->prefix, &conversion->arena};
    struct datum document = datum_empty(DATUM_OBJECT);
    bool counts;
    if (!mapping_selects(conversion->mapping, &subject, &counts, error))
        return false;
    log->has_steps |= counts;
    return !counts || (mapping_fill(conversion->mapping, &subject, &document, error) &&
                       yield_document(conversion, &document, error));
}

static void finish(struct conversion *conversion) {
    const struct log *log = conversion->state;
    if (!log->has_steps)
        yield_warning(conversion, "no line of this log counts, by the LOG statements of the .mon");
    yield_unused_paths(conversion);
}

const struct format log_format = {
    .name = "log", .state_size = sizeof(struct log), .read = read_line, .finish = finish};
