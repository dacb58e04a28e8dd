/* Jepsen histories. An operation is yielded when it completes, since one that fails never
 * happened. Until then its process keeps the section that it would be with an unknown outcome. */
#include "trace/event_json.h"
#include "trace/format.h"
#include "json/json.h"

#include <ctype.h>
#include <inttypes.h>

struct process {
    struct arena arena; /* for `invoked` and `value` */
    struct event invoked;
    struct datum value;
    bool counts; /* LOG when chose it */
};

struct history {
    struct table processes; /* those with an operation open, by the hash of their name */
    struct process *completed;
    nanos now;
};

bool is_jepsen_record(const struct datum *record) {
    const struct datum *type = datum_get(record, "type");
    return datum_get(record, "process") && (is_word(type, "invoke") || is_word(type, "info") ||
                                            is_word(type, "ok") || is_word(type, "fail"));
}

/* compare-and-set becomes CompareAndSet. */
static struct datum camel_case(const struct datum *name, struct arena *arena) {
    char *label = arena_alloc(arena, name->count + 1), *end = label;
    for (const char *at = name->string; *at; at++) {
        bool begins_word = at == name->string || at[-1] == '-' || at[-1] == '_';
        if (*at != '-' && *at != '_')
            *end++ = (char)(begins_word ? toupper((unsigned char)*at) : *at);
    }
    *end = '\0';
    return datum_literal(label);
}

static struct datum default_args(const struct datum *f, const struct datum *value, bool known,
                                 struct arena *arena) {
    struct datum args = datum_empty(DATUM_ARRAY);
    if (value->kind == DATUM_ARRAY && is_word(f, "cas"))
        return *value;
    if (value->kind == DATUM_NULL && !known)
        return datum_empty(DATUM_NULL);
    if (value->kind != DATUM_NULL || is_word(f, "read") || is_word(f, "get"))
        datum_push(arena, &args, *value);
    return args;
}

/* In an invocation, nil stands where the result will. */
static void open_results(struct datum *value) {
    if (value->kind == DATUM_NULL)
        *value = datum_empty(DATUM_ANY);
    for (size_t i = 0; i < datum_item_count(value); i++)
        open_results(&value->items[i]);
}

static struct datum member(const struct datum *record, const char *key) {
    const struct datum *value = datum_get(record, key);
    return value ? *value : datum_empty(DATUM_NULL);
}

/* The section that an operation stands for, without its times. */
static bool read_section(struct conversion *conversion, const struct datum *record, bool known,
                         struct event *section, struct error *error) {
    struct arena *arena = &conversion->arena;
    struct datum f = member(record, "f"), value = member(record, "value");
    if (f.kind != DATUM_STRING)
        return error_fail(error, "the operation has no name in :f");
    struct datum document = datum_empty(DATUM_OBJECT);
    datum_put(arena, &document, "node", member(record, "process"));
    datum_put(arena, &document, "instance", member(record, "key"));
    datum_put(arena, &document, "action",
              mapping_has_label(conversion->mapping, &f) ? f : camel_case(&f, arena));
    datum_put(arena, &document, "args", default_args(&f, &value, known, arena));
    struct subject subject = {record, &conversion->prefix, arena};
    return mapping_fill(conversion->mapping, &subject, &document, error) &&
           event_from_document(&document, arena, section, NULL, error);
}

static void free_process(struct process *process) {
    if (process)
        arena_free(&process->arena);
    free(process);
}

static bool keep_invocation(struct conversion *conversion, const struct datum *record,
                            struct process *process, struct error *error) {
    struct event *invoked = &process->invoked;
    struct datum value = member(record, "value");
    if (!read_section(conversion, record, false, invoked, error) ||
        !json_read_tags(&value, &conversion->arena, error))
        return false;
    process->value = datum_copy(&process->arena, &value);
    invoked->node = datum_copy(&process->arena, &invoked->node);
    invoked->thread = datum_copy(&process->arena, &invoked->thread);
    invoked->instance = datum_copy(&process->arena, &invoked->instance);
    invoked->step = step_fields_copy(&process->arena, &invoked->step);
    for (size_t i = 0; i < invoked->step.args.count; i++)
        open_results(&invoked->step.args.items[i]);
    return true;
}

static bool invoke(struct conversion *conversion, const struct datum *record, uint64_t name,
                   struct error *error) {
    struct history *history = conversion->state;
    struct process *process = must_zalloc(sizeof *process);
    table_add(&history->processes, name, process);
    struct subject subject = {record, &conversion->prefix, &conversion->arena};
    if (!mapping_selects(conversion->mapping, &subject, &process->counts, error) ||
        (process->counts && !keep_invocation(conversion, record, process, error)))
        return false;
    process->invoked.time = history->now;
    process->invoked.line = conversion->line;
    process->invoked.unknown = true;
    return true;
}

static void yield_unknown(struct conversion *conversion, const struct process *process) {
    if (process->counts)
        vector_push(&conversion->yields, (struct yield){.event = process->invoked});
}

static bool succeed(struct conversion *conversion, struct datum *record,
                    const struct process *process, struct error *error) {
    const struct history *history = conversion->state;
    struct event section;
    if (member(record, "value").kind == DATUM_NULL)
        document_set(&conversion->arena, record, "value", process->value);
    if (!read_section(conversion, record, true, &section, error))
        return false;
    if (section.instance.kind == DATUM_NULL)
        section.instance = process->invoked.instance;
    section.time = process->invoked.time;
    section.release = history->now;
    section.line = conversion->line;
    vector_push(&conversion->yields, (struct yield){.event = section});
    return true;
}

/* The order of the history decides. Its own times serve as far as they agree with that order. */
static void advance_clock(struct history *history, const struct datum *record) {
    struct datum time = member(record, "time");
    history->now++;
    if (time.kind == DATUM_INT && time.integer < TIME_NEVER / 2)
        history->now = nanos_max(history->now, time.integer);
}

static bool read_operation(struct conversion *conversion, struct datum *record,
                           struct error *error) {
    struct history *history = conversion->state;
    if (!is_jepsen_record(record))
        return error_fail(error, "expected an operation with a :process, and a :type that is "
                                 ":invoke, :ok, :fail or :info");
    struct datum name = member(record, "process"), type = member(record, "type");
    if (is_word(&name, "nemesis"))
        return true;
    advance_clock(history, record);
    uint64_t hash = datum_hash(&name);
    struct process *process = table_find(&history->processes, hash, NULL, NULL);
    if (is_word(&type, "invoke"))
        return process ? error_fail(error,
                                    "the process has not completed its operation of line "
                                    "%" PRIu64,
                                    process->invoked.line)
                       : invoke(conversion, record, hash, error);
    if (!process)
        return error_fail(error, "the process completes an operation that it never invoked");
    table_remove(&history->processes, hash, process);
    free_process(history->completed);
    history->completed = process; /* what is yielded borrows from it */
    if (is_word(&type, "info"))
        yield_unknown(conversion, process);
    return !is_word(&type, "ok") || !process->counts || succeed(conversion, record, process, error);
}

static int by_line(const void *a, const void *b) {
    uint64_t first = ((const struct yield *)a)->event.line;
    uint64_t second = ((const struct yield *)b)->event.line;
    return (first > second) - (first < second);
}

static void finish(struct conversion *conversion) {
    const struct history *history = conversion->state;
    const struct process *process;
    TABLE_EACH(process, &history->processes)
        yield_unknown(conversion, process);
    if (conversion->yields.count)
        qsort(conversion->yields.items, conversion->yields.count, sizeof(struct yield), by_line);
    yield_unused_paths(conversion);
}

static void release(void *state) {
    struct history *history = state;
    struct process *process;
    TABLE_EACH(process, &history->processes)
        free_process(process);
    table_free(&history->processes);
    free_process(history->completed);
}

const struct format jepsen_format = {.name = "jepsen",
                                     .state_size = sizeof(struct history),
                                     .read = read_operation,
                                     .finish = finish,
                                     .release = release};
