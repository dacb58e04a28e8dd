#include "rig.h"

#include "disk.h"
#include "testing.h"
#include "trace/event_json.h"

#include <stdio.h>
#include <unistd.h>

static char *find_file(const char *name, const char *extension) {
    struct text path = {0};
    text_printf(&path, SOURCE_ROOT "/tests/unit/engine/models/%s%s", name, extension);
    if (access(path.bytes, R_OK) != 0) {
        text_truncate(&path, 0);
        text_printf(&path, SOURCE_ROOT "/tests/cases/models/%s%s", name, extension);
    }
    return text_take(&path);
}

struct model *rig_model(const char *name, const char *monitor) {
    static const struct host host = {.read_file = read_from_disk};
    char *spec = find_file(name, ".tla");
    char *mon = monitor ? find_file(monitor, ".mon") : NULL;
    struct error error;
    struct model *model =
        model_load(&(struct model_files){.spec = spec, .monitor = mon}, &host, &error);
    free(spec);
    free(mon);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

static void keep_finding(void *context, struct finding *finding) {
    struct rig *rig = context;
    if (finding->id > rig->findings.count)
        vector_push(&rig->findings, NULL);
    /* After a restart the same finding is another object. */
    struct finding *earlier = rig->findings.items[finding->id - 1];
    rig->findings.items[finding->id - 1] = finding_retain(finding);
    finding_release(earlier);
}

struct engine_options live_options(void) {
    struct engine_options options = engine_default_options();
    options.live = true;
    return options;
}

void rig_start(struct rig *rig, struct model *model, struct engine_options options) {
    *rig = (struct rig){.model = model,
                        .options = options,
                        .ledger = {.listener = keep_finding, .context = rig},
                        .now = 1000 * SECOND};
    rig->engine = engine_new(model, &options, &rig->ledger, &rig->error);
    if (!rig->engine)
        fail_msg("%s", rig->error.message);
    engine_set_clock(rig->engine, rig->now);
}

void rig_stop(struct rig *rig) {
    engine_free(rig->engine);
    ledger_free(&rig->ledger);
    VECTOR_EACH(finding, &rig->findings)
        finding_release(*finding);
    vector_free(&rig->findings);
}

static void work(struct rig *rig) {
    while (engine_work(rig->engine, 1000000)) {
    }
}

static void send_line(struct rig *rig, const char *line, size_t length) {
    struct arena arena = {0};
    struct event event;
    if (!event_from_json(line, length, &arena, &event, NULL, &rig->error))
        fail_msg("%.*s: %s", (int)length, line, rig->error.message);
    event.file = "trace";
    event.line = ++rig->line;
    rig->refused = rig->refused || !engine_accept(rig->engine, &event, &rig->error);
    arena_free(&arena);
}

void rig_send(struct rig *rig, const char *format, ...) {
    struct text lines = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&lines, format, arguments);
    va_end(arguments);
    for (char *quote = lines.bytes; (quote = strchr(quote, '\''));)
        *quote = '"';
    for (const char *line = lines.bytes; *line;) {
        size_t length = strcspn(line, "\n");
        send_line(rig, line, length);
        line += length + (line[length] == '\n');
    }
    text_free(&lines);
    work(rig);
}

void rig_leave(struct rig *rig, const char *node, bool sent_everything) {
    struct datum name = datum_literal(node);
    engine_node_left(rig->engine, &name, sent_everything);
    work(rig);
}

void rig_wait(struct rig *rig, nanos duration) {
    for (nanos end = rig->now + duration; rig->now < end;) {
        rig->now = nanos_min(end, rig->now + nanos_max(ENGINE_CLOCK_PERIOD, duration / 8));
        engine_set_clock(rig->engine, rig->now);
        work(rig);
    }
}

void rig_restart(struct rig *rig) {
    struct text checkpoint = {0};
    assert_true(engine_save(rig->engine, &checkpoint));
    engine_free(rig->engine);
    ledger_free(&rig->ledger);
    rig->ledger = (struct ledger){.listener = keep_finding, .context = rig};
    rig->engine = engine_new(rig->model, &rig->options, &rig->ledger, &rig->error);
    if (!engine_restore(rig->engine, checkpoint.bytes, checkpoint.length, &rig->error))
        fail_msg("%s", rig->error.message);
    text_free(&checkpoint);
    work(rig);
}

enum verdict rig_finish(struct rig *rig) {
    rig->refused = rig->refused || !engine_close_input(rig->engine, &rig->error);
    work(rig);
    if (engine_failure(rig->engine)) {
        rig->error = *engine_failure(rig->engine);
        rig->refused = true;
    }
    return rig_verdict(rig);
}

enum verdict rig_verdict(const struct rig *rig) {
    if (rig->refused)
        return BAD_INPUT;
    if (rig->ledger.standing_violations)
        return VIOLATION;
    return rig_count(rig, FINDING_INCONCLUSIVE, STATUS_OPEN) ? INCONCLUSIVE : CONFORMS;
}

size_t rig_count(const struct rig *rig, enum finding_kind kind, enum finding_status status) {
    size_t count = 0;
    VECTOR_EACH(finding, &rig->findings)
        count += (*finding)->kind == kind && (*finding)->status == status;
    return count;
}

void rig_print_findings(const struct rig *rig) {
    VECTOR_EACH(each, &rig->findings) {
        const struct finding *finding = *each;
        print_message("line %d: %s (%s): %s\n", (int)finding->line,
                      finding_kind_name(finding->kind), finding_status_name(finding->status),
                      finding->message);
    }
    if (rig->refused)
        print_message("refused: %s\n", rig->error.message);
}

const struct finding *rig_only(const struct rig *rig, enum finding_kind kind) {
    const struct finding *only = NULL;
    size_t count = 0;
    VECTOR_EACH(finding, &rig->findings) {
        only = (*finding)->kind == kind ? *finding : only;
        count += (*finding)->kind == kind;
    }
    if (count != 1) {
        rig_print_findings(rig);
        fail_msg("%zu findings of kind %s", count, finding_kind_name(kind));
        abort();
    }
    return only;
}
