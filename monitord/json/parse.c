/* Builds a plain document from yajl's callbacks. */
#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

#include <string.h>
#include <yajl/yajl_parse.h>

enum { NEAR_STACK = 64 };

struct builder {
    const char *text;
    size_t length;
    struct arena *arena;
    yajl_handle parser;
    /* The finished items of every open collection: in `near` until they outgrow it. */
    struct datum *stack;
    size_t height, capacity, depth;
    size_t starts[JSON_MAX_DEPTH];
    struct datum near[NEAR_STACK];
};

static void grow_stack(struct builder *builder) {
    struct datum *larger = must_alloc(2 * builder->capacity * sizeof *larger);
    memcpy(larger, builder->stack, builder->capacity * sizeof *larger);
    if (builder->stack != builder->near)
        free(builder->stack);
    builder->stack = larger;
    builder->capacity *= 2;
}

static inline int push(struct builder *builder, struct datum datum) {
    if (builder->height == builder->capacity)
        grow_stack(builder);
    builder->stack[builder->height++] = datum;
    return true;
}

static int on_null(void *builder) {
    return push(builder, datum_empty(DATUM_NULL));
}

static int on_boolean(void *builder, int truth) {
    return push(builder, datum_bool(truth));
}

static int on_number(void *context, const char *spelling, size_t length) {
    struct builder *builder = context;
    return push(builder, numeral_datum(builder->arena, spelling, length));
}

/* The quote that opens the string which `close` closes. Any quote inside follows a backslash. */
static const char *opening_quote(const char *text, const char *close) {
    const char *at = close - 1;
    while (at > text && (*at != '"' || at[-1] == '\\'))
        at--;
    return at;
}

static bool has_lone_surrogate(const char *at, const char *close) {
    bool awaits_low = false;
    for (; at < close; at++) {
        uint32_t unit = 0;
        if (*at == '\\' && *++at == 'u') {
            unit = strtoul((char[]){at[1], at[2], at[3], at[4], '\0'}, NULL, 16);
            at += 4;
        }
        if (awaits_low != unicode_is_low_half(unit))
            return true;
        awaits_low = unicode_is_high_half(unit);
    }
    return awaits_low;
}

static int on_string(void *context, const unsigned char *bytes, size_t length) {
    struct builder *builder = context;
    char *copy = memcpy(arena_alloc(builder->arena, length + 1), bytes, length);
    copy[length] = '\0';
    /* yajl passes a string with escapes in a buffer of its own, and makes a '?' of half a
     * surrogate pair. Such a string is spoilt here, so that it is refused as a value. */
    if ((uintptr_t)bytes - (uintptr_t)builder->text > builder->length && length) {
        const char *close = builder->text + yajl_get_bytes_consumed(builder->parser) - 1;
        if (has_lone_surrogate(opening_quote(builder->text, close), close))
            copy[0] = (char)0xff;
    }
    return push(builder, (struct datum){.kind = DATUM_STRING, .count = length, .string = copy});
}

static int on_open(void *context) {
    struct builder *builder = context;
    if (builder->depth == JSON_MAX_DEPTH)
        return false;
    builder->starts[builder->depth++] = builder->height;
    return true;
}

static int close_collection(struct builder *builder, enum datum_kind kind) {
    size_t start = builder->starts[--builder->depth];
    size_t count = builder->height - start;
    struct datum *items = arena_copy(builder->arena, builder->stack + start, count * sizeof *items);
    builder->height = start;
    count >>= kind == DATUM_OBJECT;
    return push(builder, (struct datum){.kind = kind, .count = count, .items = items});
}

static int on_close_object(void *builder) {
    return close_collection(builder, DATUM_OBJECT);
}

static int on_close_array(void *builder) {
    return close_collection(builder, DATUM_ARRAY);
}

static const yajl_callbacks callbacks = {
    .yajl_null = on_null,
    .yajl_boolean = on_boolean,
    .yajl_number = on_number,
    .yajl_string = on_string,
    .yajl_start_map = on_open,
    .yajl_map_key = on_string,
    .yajl_end_map = on_close_object,
    .yajl_start_array = on_open,
    .yajl_end_array = on_close_array,
};

/* A yajl parser serves one text, so its few small blocks come from the stack. */
struct scratch {
    size_t used;
    _Alignas(max_align_t) char bytes[1024];
};

static bool is_scratch(const struct scratch *scratch, const void *block) {
    return (uintptr_t)block - (uintptr_t)scratch->bytes < sizeof scratch->bytes;
}

static void *allocate(void *context, size_t size) {
    struct scratch *scratch = context;
    size_t start = scratch->used;
    if (size >= sizeof scratch->bytes - start)
        return must_alloc(size);
    scratch->used += (size + sizeof(max_align_t) - 1) & ~(sizeof(max_align_t) - 1);
    return scratch->bytes + start;
}

static void *reallocate(void *context, void *block, size_t size) {
    struct scratch *scratch = context;
    if (!block)
        return allocate(scratch, size);
    if (!is_scratch(scratch, block))
        return must_realloc(block, size);
    size_t rest = scratch->bytes + scratch->used - (char *)block;
    return memcpy(must_alloc(size), block, size < rest ? size : rest);
}

static void deallocate(void *scratch, void *block) {
    if (!is_scratch(scratch, block))
        free(block);
}

/* Quotes the end of the text that was read, and says how far down that is. */
static void describe_place(const struct builder *builder, struct error *error) {
    enum { SHOWN = 24 };
    const char *text = builder->text;
    size_t stop = yajl_get_bytes_consumed(builder->parser), start = 0, lines_down = 0;
    for (size_t at = 0; at + 1 < stop && at < builder->length; at++) {
        lines_down += text[at] == '\n';
        start = text[at] == '\n' ? at + 1 : start;
    }
    size_t end = start;
    while (end < builder->length && end <= stop + 1 && text[end] != '\n')
        end++;
    start = end - start > SHOWN ? end - SHOWN : start;
    while (start < end && is_continuation_byte(text[start]))
        start++;
    error_append(error, ", near `%.*s`", utf8_fit(text + start, (int)(end - start)), text + start);
    if (lines_down)
        error_append(error, ", %zu line%s further on", lines_down, lines_down == 1 ? "" : "s");
}

/* yajl's words run "parse error: trailing garbage.\n". */
static void describe_failure(const struct builder *builder, struct error *error) {
    char *words = (char *)yajl_get_error(builder->parser, false, NULL, 0);
    const char *colon = strstr(words, ": ");
    const char *cause = colon ? colon + 2 : words;
    int length = (int)strcspn(cause, "\n");
    length -= length && cause[length - 1] == '.';
    error_set(error, "not JSON: %.*s", length, cause);
    describe_place(builder, error);
    yajl_free_error(builder->parser, (unsigned char *)words);
}

static yajl_status feed(struct builder *builder, const char *text, size_t length) {
    return yajl_parse(builder->parser, (const unsigned char *)text, length);
}

static bool run_parser(struct builder *builder, struct error *error) {
    yajl_status status = feed(builder, builder->text, builder->length);
    if (status == yajl_status_client_canceled)
        return error_fail(error, "the JSON is nested more than %d deep", JSON_MAX_DEPTH);
    if (status != yajl_status_ok) {
        describe_failure(builder, error);
        return false;
    }
    /* The newline ends a last number, and shows up a string left open after the value, which
     * yajl_complete_parse would overlook. */
    if (feed(builder, "\n", 1) != yajl_status_ok || builder->depth || builder->height != 1)
        return error_fail(error, "not JSON: it ends too soon");
    return true;
}

bool json_parse_plain(const char *text, size_t length, struct arena *arena, struct datum *document,
                      struct error *error) {
    if (length > UINT32_MAX)
        return error_fail(error, "the JSON is longer than 4 GB");
    struct builder builder; /* its arrays are too large to clear for each line */
    builder.text = text;
    builder.length = length;
    builder.arena = arena;
    builder.stack = builder.near;
    builder.capacity = NEAR_STACK;
    builder.height = builder.depth = 0;
    struct scratch scratch;
    scratch.used = 0;
    yajl_alloc_funcs memory = {allocate, reallocate, deallocate, &scratch};
    builder.parser = yajl_alloc(&callbacks, &memory, &builder);
    /* json_read_tags checks the strings that matter. */
    yajl_config(builder.parser, yajl_dont_validate_strings, 1);

    bool parsed = run_parser(&builder, error);
    *document = parsed ? builder.stack[0] : datum_empty(DATUM_NULL);
    yajl_free(builder.parser);
    if (builder.stack != builder.near)
        free(builder.stack);
    return parsed;
}

bool json_parse(const char *text, size_t length, struct arena *arena, struct datum *value,
                struct error *error) {
    return json_parse_plain(text, length, arena, value, error) &&
           json_read_tags(value, arena, error);
}
