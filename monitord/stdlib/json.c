/* The Json module. It reads plain JSON as TLC does, with none of the tags of our own traces. */
#include "json/json.h"
#include "stdlib/modules.h"
#include "stdlib/native.h"

/* Frees its buffers whether or not making values fails. */
struct reading {
    struct evaluator *evaluator;
    const char *path;
    bool by_lines;
    size_t line;
    struct text bytes;
    struct arena arena;
    value result;
};

static _Noreturn void fail_in(const struct reading *reading, const char *cause) {
    if (reading->line)
        value_fail(FAILURE_MODEL, "%s:%zu: %s", reading->path, reading->line, cause);
    value_fail(FAILURE_MODEL, "%s: %s", reading->path, cause);
}

/* A fraction loses what follows its point. */
static value truncated(struct reading *reading, const struct datum *numeral) {
    char *spelling = arena_strndup(&reading->arena, numeral->string, numeral->count);
    if (!strpbrk(spelling, "eE"))
        spelling[strcspn(spelling, ".")] = '\0';
    long double number = strtold(spelling, NULL);
    if (!(number >= -0x1p63L && number < 0x1p63L))
        fail_in(reading, "a number does not fit in 64 bits");
    return value_int((int64_t)number);
}

static value from_json(struct reading *reading, const struct datum *datum) {
    if (json_is_numeral(datum))
        return truncated(reading, datum);
    if (datum->kind == DATUM_NULL)
        fail_in(reading, "null is not a TLA+ value");
    if (datum->kind == DATUM_STRING)
        return value_string(datum->string, datum->count);
    if (datum->kind < DATUM_ARRAY)
        return datum->kind == DATUM_BOOL ? value_bool(datum->integer) : value_int(datum->integer);
    value *items = nursery_values(datum_item_count(datum));
    for (size_t i = 0; i < datum_item_count(datum); i++)
        items[i] = from_json(reading, &datum->items[i]);
    return (datum_has_pairs(datum) ? function_of_pairs : sequence_of)(items, datum->count);
}

static value parse(struct reading *reading, const char *text, size_t length) {
    struct datum document;
    struct error error;
    arena_reset(&reading->arena);
    value_spend(length / sizeof(value));
    if (!json_parse_plain(text, length, &reading->arena, &document, &error))
        fail_in(reading, error.message);
    return from_json(reading, &document);
}

static value parse_lines(struct reading *reading) {
    value lines = VALUE_EMPTY_SEQUENCE;
    const char *at = text_string(&reading->bytes), *end = at + reading->bytes.length;
    struct fold fold = fold_begin();
    while (at < end) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        size_t length = (size_t)((line_end ? line_end : end) - at);
        reading->line++;
        if (strspn(at, " \t\r") < length)
            lines = fold_turn(&fold, sequence_append(lines, parse(reading, at, length)));
        at += length + 1;
    }
    return lines;
}

/* A relative path is tried from the working directory, and then from the specification's. */
static void read_bytes(struct reading *reading) {
    const struct host *host = eval_host(reading->evaluator);
    const char *spec = eval_spec(reading->evaluator)->path, *slash = strrchr(spec, '/');
    struct error error, second_error;
    enum host_read outcome = host->read_file(host->context, reading->path, &reading->bytes, &error);
    if (outcome == HOST_READ_ABSENT && slash && reading->path[0] != '/') {
        const char *beside =
            arena_printf(&reading->arena, "%.*s/%s", (int)(slash - spec), spec, reading->path);
        outcome = host->read_file(host->context, beside, &reading->bytes, &second_error);
        error = outcome == HOST_READ_FAILED ? second_error : error;
    }
    if (outcome != HOST_READ_OK)
        value_fail(FAILURE_MODEL, "%s", error.message);
}

static void read_value(void *context) {
    struct reading *reading = context;
    read_bytes(reading);
    reading->result = reading->by_lines
                          ? parse_lines(reading)
                          : parse(reading, text_string(&reading->bytes), reading->bytes.length);
}

/* A file is read once, so that it stays a constant. */
static value deserialize(struct evaluator *evaluator, value path, bool by_lines) {
    value key = sequence_of((const value[]){path, value_bool(by_lines)}, 2);
    struct reading reading = {evaluator, string_bytes(path, NULL), .by_lines = by_lines,
                              .result = eval_recall(evaluator, key)};
    if (reading.result)
        return reading.result;
    bool was_read = value_try(read_value, NULL, &reading);
    text_free(&reading.bytes);
    arena_free(&reading.arena);
    if (!was_read)
        value_fail_again();
    eval_store(evaluator, key, reading.result);
    return eval_recall(evaluator, key);
}

NATIVE(read_document) {
    return deserialize(evaluator, args[0], false);
}

NATIVE(read_lines) {
    return deserialize(evaluator, args[0], true);
}

struct writing {
    value source;
    struct text out;
    unsigned depth;
};

static void write_value(struct writing *writing, value v);

static void write_name(struct text *out, value v) {
    struct text name = {0};
    struct string_buffer buffer;
    size_t length;
    if (value_is_string(v)) {
        const char *bytes = value_bytes(v, &buffer, &length);
        text_append(&name, bytes, length);
    } else {
        value_print(&name, v, SET_MAX_BUILT);
    }
    json_write_string(out, text_string(&name), name.length);
    text_free(&name);
}

static void write_collection(struct writing *writing, value v) {
    bool is_array = value_is_set(v) || value_is_sequence(v);
    struct value_iterator items = value_is_set(v) ? set_iterate(v) : function_iterate_images(v);
    text_add(&writing->out, is_array ? "[" : "{");
    size_t index = 0;
    for (value item; (item = iterator_next(&items)); index++) {
        text_add(&writing->out, index ? "," : "");
        if (!is_array) {
            write_name(&writing->out, function_key_at(v, index));
            text_add(&writing->out, ":");
        }
        write_value(writing, item);
    }
    text_add(&writing->out, is_array ? "]" : "}");
}

static void write_value(struct writing *writing, value v) {
    if (++writing->depth > VALUE_MAX_DEPTH || writing->out.length > SET_MAX_BUILT)
        value_fail(FAILURE_TOO_LARGE, "%s is too large for JSON", value_brief(writing->source));
    if (value_is_bool(v))
        text_add(&writing->out, v == VALUE_TRUE ? "true" : "false");
    else if (value_is_int(v))
        value_print(&writing->out, v, VALUE_UNABRIDGED);
    else if (value_is_string(v) || value_is_model(v))
        write_name(&writing->out, v);
    else
        write_collection(writing, v);
    writing->depth--;
}

static void write_source(void *context) {
    struct writing *writing = context;
    write_value(writing, writing->source);
}

NATIVE(to_json) {
    struct writing writing = {.source = args[0]};
    if (value_try(write_source, NULL, &writing))
        return string_from_text(&writing.out);
    text_free(&writing.out);
    value_fail_again();
}

NATIVE(to_json_array) {
    if (!value_is_set(args[0]) && !value_is_function(args[0]))
        value_fail_kind("a set or a sequence", args[0]);
    return to_json(evaluator, args);
}

NATIVE(to_json_object) {
    if (!value_is_function(args[0]))
        value_fail_kind("a function", args[0]);
    return to_json(evaluator, args);
}

static const struct native json_natives[] = {
    {"ToJson", "0", .apply = to_json},
    {"ToJsonArray", "0", .apply = to_json_array},
    {"ToJsonObject", "0", .apply = to_json_object},
    {"JsonDeserialize", "0", .apply = read_document},
    {"ndJsonDeserialize", "0", .apply = read_lines},
    {"JsonSerialize", "LL", .apply = refuse_to_write},
    {"ndJsonSerialize", "LL", .apply = refuse_to_write},
};

const struct library_module json_module = MODULE("Json", json_natives, NULL);
