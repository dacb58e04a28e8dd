#include "cli/options_file.h"

#include "cli/options.h"
#include "cli/system.h"
#include "syntax/source.h"
#include "json/utf8.h"

#include <ctype.h>
#include <strings.h>

#define NO_BREAK_SPACE "\xc2\xa0"

/* The operand, under the name that it has in a file. */
static const struct option_spec spec_option = {"--spec", OPTION_TEXT, 0, "Spec.tla", ""};

struct reader {
    struct invocation *invocation;
    const string_list *given;
    const struct source *source;
    const char *at;
    VECTOR(struct earlier_line {
        const struct option_spec *option;
        uint32_t line;
    })
    earlier;
    struct error *error;
};

/* A line's two parts. `value` is NULL if it has only a name. */
struct setting {
    const char *name, *value;
    struct span name_span, value_span;
};

static struct span span_between(const struct reader *reader, const char *start, const char *end) {
    const char *text = reader->source->text;
    return (struct span){reader->source, (uint32_t)(start - text), (uint32_t)(end - text)};
}

static struct span span_here(const struct reader *reader) {
    return span_between(reader, reader->at, reader->at);
}

/* Text pasted from a page often has spaces that only look plain. */
static const char *skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t' || !strncmp(at, NO_BREAK_SPACE, 2))
        at += *at == ' ' || *at == '\t' ? 1 : 2;
    return at;
}

static bool ends_line(const char *at) {
    return !*at || *at == '\n' || *at == '#';
}

static bool read_name(struct reader *reader, struct setting *setting) {
    const char *start = reader->at + strspn(reader->at, "-"), *end = start;
    while (isalnum((unsigned char)*end) || *end == '-' || *end == '_')
        end++;
    setting->name_span = span_between(reader, start, end);
    if (*start == '[')
        return span_fail(reader->error, setting->name_span, "this file has no sections");
    reader->at = end;
    if (end == start || (*end != '=' && skip_blanks(end) == end && *end && *end != '\n'))
        return span_fail(reader->error, span_here(reader), "expected name = value");
    setting->name = arena_printf(&reader->invocation->arena, "%s%.*s",
                                 end - start == 1 ? "-" : "--", (int)(end - start), start);
    return true;
}

static const char *read_quoted(struct reader *reader) {
    const char *start = reader->at + 1;
    const char *end = start + strcspn(start, *reader->at == '"' ? "\"\n" : "'\n");
    if (*end != *reader->at) {
        span_error(reader->error, span_here(reader), "this quote is not closed on its line");
        return NULL;
    }
    reader->at = skip_blanks(end + 1);
    if (ends_line(reader->at))
        return arena_strndup(&reader->invocation->arena, start, (size_t)(end - start));
    span_error(reader->error, span_here(reader), "expected the end of the line");
    return NULL;
}

/* It ends with the line, or at a # that follows a blank. */
static const char *read_bare(struct reader *reader) {
    const char *start = reader->at;
    uint32_t first = 0;
    utf8_decode(start, strnlen(start, 4), &first);
    if (first >= 0x2018 && first <= 0x201e) {
        span_error(reader->error, span_here(reader), "write a plain quote (\") here");
        return NULL;
    }
    while (*reader->at && *reader->at != '\n') {
        const char *next = skip_blanks(reader->at);
        if (next != reader->at && ends_line(next))
            break;
        if (next != reader->at && !strncmp(next, "--", 2)) {
            span_error(reader->error, span_between(reader, next, next),
                       "give each option a line of its own, or quote the value");
            return NULL;
        }
        reader->at = next != reader->at ? next : next + 1;
    }
    if (reader->at[-1] != '\\')
        return arena_strndup(&reader->invocation->arena, start, (size_t)(reader->at - start));
    span_error(reader->error, span_between(reader, reader->at - 1, reader->at),
               "a line cannot be continued; remove the \\, or quote the value");
    return NULL;
}

static bool read_value(struct reader *reader, struct setting *setting) {
    reader->at = skip_blanks(reader->at);
    bool has_sign = *reader->at == '=';
    reader->at = skip_blanks(reader->at + has_sign);
    setting->value_span = span_here(reader);
    if (ends_line(reader->at)) {
        setting->value = has_sign ? "" : NULL;
        return true;
    }
    bool quoted = *reader->at == '"' || *reader->at == '\'';
    setting->value = quoted ? read_quoted(reader) : read_bare(reader);
    return setting->value;
}

static bool read_truth(const char *value, bool *truth, struct error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(value ? value : "true", words[i]) == 0) {
            *truth = i % 2;
            return true;
        }
    }
    return error_fail(error, "'%s' is neither true nor false", value);
}

static bool store(const struct option_spec *option, const char *value, void *target,
                  struct error *error) {
    if (option->kind == OPTION_FLAG)
        return read_truth(value, target, error);
    if (!value || !*value)
        return error_fail(error, "it needs a value: %s", option->value_name);
    return option_store(option, value, target, error);
}

static bool check_once(struct reader *reader, const struct option_spec *option, struct span name) {
    VECTOR_EACH(earlier, &reader->earlier)
        if (earlier->option == option)
            return span_fail(reader->error, name, "%s was already given on line %u",
                             option->name + 2, earlier->line);
    if (option->kind != OPTION_LIST)
        vector_push(&reader->earlier, (struct earlier_line){option, span_line(name)});
    return true;
}

static bool is_given(const struct reader *reader, const struct option_spec *option) {
    if (option == &spec_option)
        return reader->invocation->operands.count > 0;
    VECTOR_EACH(name, reader->given)
        if (*name == option->name)
            return true;
    return false;
}

static bool find(struct reader *reader, const struct setting *setting, struct option_walk *walk) {
    struct error cause;
    if (strcmp(setting->name, "--options") == 0)
        return span_fail(reader->error, setting->name_span, "one such file cannot name another");
    if (strcmp(setting->name, spec_option.name) == 0)
        walk->spec = &spec_option;
    else if (!option_find(walk, setting->name, &cause))
        return span_fail(reader->error, setting->name_span, "%s", cause.message);
    return true;
}

static bool apply(struct reader *reader, const struct setting *setting) {
    struct invocation *invocation = reader->invocation;
    struct option_walk walk = {.command = invocation->command};
    if (!find(reader, setting, &walk) || !check_once(reader, walk.spec, setting->name_span))
        return false;
    const struct option_spec *option = walk.spec;
    bool counts = !is_given(reader, option);
    string_list spare = {0}; /* large enough for any kind */
    void *target = counts && option != &spec_option ? option_target(&walk, invocation) : &spare;
    struct error cause;
    bool stored = store(option, setting->value, target, &cause);
    if (option->kind == OPTION_LIST)
        vector_free(&spare);
    if (!stored)
        return span_fail(reader->error, setting->value_span, "%s: %s",
                         option->name + strspn(option->name, "-"), cause.message);
    if (counts && option == &spec_option)
        vector_push(&invocation->operands, setting->value);
    if (counts && (option->kind == OPTION_TEXT || option->kind == OPTION_LIST))
        vector_push(&invocation->filed,
                    (struct filed_value){setting->value, span_line(setting->value_span)});
    return true;
}

static bool read_line(struct reader *reader) {
    struct setting setting = {0};
    reader->at = skip_blanks(reader->at);
    if (!ends_line(reader->at) &&
        !(read_name(reader, &setting) && read_value(reader, &setting) && apply(reader, &setting)))
        return false;
    reader->at += strcspn(reader->at, "\n");
    reader->at += *reader->at == '\n';
    return true;
}

bool options_file_read(struct invocation *invocation, const string_list *given,
                       struct error *error) {
    struct host host = system_host();
    struct reader reader = {.invocation = invocation, .given = given, .error = error};
    if (source_read(&invocation->arena, &host, invocation->shared.options_file, &reader.source,
                    error) != HOST_READ_OK)
        return false;
    bool sound = true;
    for (reader.at = reader.source->text; sound && *reader.at;)
        sound = read_line(&reader);
    vector_free(&reader.earlier);
    if (!sound)
        invocation->filed.count = 0; /* the error has its own place */
    return sound;
}
