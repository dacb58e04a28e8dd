#include "serve/printer.h"

#include "report/report.h"
#include "json/json.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WAITING = 4 << 20, CLOSING_PATIENCE_MS = 1000 };

static bool has_room(struct outlet *outlet) {
    bool room = outlet->waiting.length < MOST_WAITING;
    outlet->dropped += !room;
    return room;
}

void printer_result(struct printer *printer, const struct datum *datum, datum_printer *print) {
    if (!has_room(&printer->results))
        return;
    if (printer->json) {
        json_write(&printer->results.waiting, datum);
        text_add_char(&printer->results.waiting, '\n');
    } else {
        print(&printer->results.waiting, datum, printer->colour);
    }
}

void printer_notice(struct printer *printer, const char *format, ...) {
    if (!has_room(&printer->notices))
        return;
    struct text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&line, format, arguments);
    va_end(arguments);
    text_add(&printer->notices.waiting, "monitord: ");
    report_escape(&printer->notices.waiting, line.bytes, line.length, false);
    text_add_char(&printer->notices.waiting, '\n');
    text_free(&line);
}

void printer_rescue(struct printer *printer, const struct text *lines) {
    text_append(&printer->notices.waiting, lines->bytes, lines->length);
}

/* The descriptor is shared with other processes, so it is left blocking: a pipe that polls as
 * writable takes PIPE_BUF bytes at once. */
static void drain(struct text *waiting, int fd, int patience_ms) {
    struct pollfd reader = {.fd = fd, .events = POLLOUT};
    size_t done = 0;
    while (done < waiting->length && poll(&reader, 1, patience_ms) == 1) {
        size_t left = waiting->length - done;
        ssize_t written = write(fd, waiting->bytes + done, left < PIPE_BUF ? left : PIPE_BUF);
        if (written < 0 && (errno == EINTR || errno == EAGAIN))
            break;
        done += written < 0 ? left : (size_t)written;
    }
    if (done) {
        memmove(waiting->bytes, waiting->bytes + done, waiting->length - done);
        text_truncate(waiting, waiting->length - done);
    }
}

static void flush(struct printer *printer, int patience_ms) {
    drain(&printer->results.waiting, STDOUT_FILENO, patience_ms);
    uint64_t dropped = printer->results.dropped + printer->notices.dropped;
    if (dropped && !printer->results.waiting.length && !printer->notices.waiting.length) {
        printer->results.dropped = printer->notices.dropped = 0;
        printer_notice(printer, "%" PRIu64 " messages were not printed: nobody was reading",
                       dropped);
    }
    drain(&printer->notices.waiting, STDERR_FILENO, patience_ms);
}

void printer_flush(struct printer *printer) {
    flush(printer, 0);
}

void printer_close(struct printer *printer) {
    flush(printer, CLOSING_PATIENCE_MS);
    text_free(&printer->results.waiting);
    text_free(&printer->notices.waiting);
}
