#include "cli/progress.h"

#include "cli/console.h"
#include "cli/system.h"
#include "report/report.h"
#include "json/utf8.h"

#include <sys/ioctl.h>

#define FIRST_DELAY (500 * MILLISECOND)
#define PERIOD (100 * MILLISECOND)

struct progress progress_start(void) {
    return (struct progress){.due = console_is_terminal(stderr) ? system_now() + FIRST_DELAY
                                                                : TIME_NEVER};
}

bool progress_is_due(const struct progress *progress) {
    return progress->due != TIME_NEVER && system_now() >= progress->due;
}

/* A line that wrapped could not be overwritten. */
static void fit_to_terminal(struct text *line) {
    struct winsize size = {0};
    ioctl(fileno(stderr), TIOCGWINSZ, &size);
    text_truncate(line, utf8_fit(text_string(line), (size.ws_col ? size.ws_col : 80) - 1));
}

void progress_show(struct progress *progress, const char *format, ...) {
    struct text words = {0}, line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    report_escape(&line, text_string(&words), words.length, false);
    fit_to_terminal(&line);
    fprintf(stderr, "\r%s\033[K", text_string(&line));
    text_free(&words);
    text_free(&line);
    *progress = (struct progress){.due = system_now() + PERIOD, .visible = true};
}

void progress_clear(struct progress *progress) {
    if (progress->visible)
        fputs("\r\033[K", stderr);
    progress->visible = false;
}
