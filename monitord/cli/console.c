#include "cli/console.h"

#include "report/report.h"
#include "json/json.h"

#include <unistd.h>

bool console_is_terminal(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

bool console_has_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    return console_is_terminal(stream) && !(no_colour && *no_colour);
}

void console_write(FILE *stream, struct text *text) {
    fwrite(text_string(text), 1, text->length, stream);
    fflush(stream);
    text_free(text);
}

void console_write_json(const struct datum *datum) {
    struct text line = {0};
    json_write(&line, datum);
    text_add_char(&line, '\n');
    console_write(stdout, &line);
}

void console_warn(const char *format, ...) {
    struct text words = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    report_escape(&line, text_string(&words), words.length, true);
    text_add_char(&line, '\n');
    console_write(stderr, &line);
    text_free(&words);
}

static bool mentions(const char *message, const char *value) {
    static const char breaks[] = " \n'\":,";
    size_t length = strlen(value);
    for (const char *at = message; (at = strstr(at, value)); at++)
        if ((at == message || strchr(breaks, at[-1])) && strchr(breaks, at[length]))
            return true;
    return false;
}

/* An address or a path shows its fault only when it is used, long after the file was read. */
static void point_to_filed_values(const struct invocation *invocation, const char *message) {
    VECTOR_EACH(value, &invocation->filed)
        if (mentions(message, value->text))
            console_warn("%s:%u: note: %s is given here", invocation->shared.options_file,
                         value->line, value->text);
}

enum exit_status console_fail(const struct invocation *invocation, const struct error *error) {
    console_warn("%s", error->message);
    point_to_filed_values(invocation, error->message);
    if (invocation->shared.json) {
        struct datum pair[] = {datum_literal("error"), datum_literal(error->message)};
        console_write_json(&(struct datum){.kind = DATUM_OBJECT, .count = 1, .items = pair});
    }
    return EXIT_BAD_INPUT;
}

enum exit_status console_misuse(const struct invocation *invocation, const char *format, ...) {
    struct error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error.message, ERROR_SIZE, format, arguments);
    va_end(arguments);
    error_prefix(&error, "monitord: ");
    console_fail(invocation, &error);
    console_warn("See 'monitord %s --help'.", invocation->command->name);
    return EXIT_BAD_INPUT;
}
