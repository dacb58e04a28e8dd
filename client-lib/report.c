#include "report.h"

#include "ghostlock.h"
#include "process.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* Under the process's mutex. */
static struct destination {
    ghost_reporter *reporter;
    void *context;
} destination;

void ghost_set_reporter(ghost_reporter *reporter, void *context) {
    process_lock();
    destination = (struct destination){reporter, context};
    process_unlock();
}

const char *misuse_message(enum misuse misuse) {
    static const char *const messages[MISUSE_COUNT] = {
        [MISUSE_NESTED] = "ghost_acquire was called inside a section",
        [MISUSE_NOT_ACQUIRED] = "a section was released that was not acquired",
        [MISUSE_OUTSIDE] = "a guard, claim or snapshot was given outside a section, and is ignored",
        [MISUSE_INSIDE] = "ghost_init or ghost_sync was called inside a section, and is dropped",
        [MISUSE_NAME] = "a name was null, so its event is dropped",
        [MISUSE_VALUE] = "a value was malformed (a key with no value, a record's key that is no "
                         "string, null items, or nesting past 32), so its event is dropped",
        [MISUSE_NOT_TUPLE] = "a path or a list of arguments was no tuple, so its event is dropped",
        [MISUSE_NOT_RECORD] = "a state was no record, so its event is dropped",
        [MISUSE_INSTANCE] = "an instance was neither string nor integer, so its event is dropped",
        [MISUSE_GUARD] = "a guard was null or another node's, so its section is dropped",
        [MISUSE_TOO_LARGE] = "an event was too large, and is dropped; the option `buffer` sets "
                             "the limit",
        [MISUSE_FULL] = "a buffer was full, so events are dropped; see the options `buffer`, "
                        "`journal` and `wait`",
    };
    return messages[misuse];
}

/* Standard error may be a broken pipe, and this may be the host's thread. */
static void write_without_signal(const char *line, size_t length) {
    sigset_t pipe_only, old, pending;
    sigemptyset(&pipe_only);
    sigaddset(&pipe_only, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe_only, &old);
    sigpending(&pending);
    if (write(STDERR_FILENO, line, length) < 0 && !sigismember(&pending, SIGPIPE))
        sigtimedwait(&pipe_only, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &old, NULL);
}

void report(const char *node, const char *format, ...) {
    char line[1024];
    int prefix = snprintf(line, sizeof line, "ghostlock: node %.200s: ", node);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + prefix, sizeof line - (size_t)prefix, format, arguments);
    va_end(arguments);
    size_t length = 0;
    for (; line[length]; length++) /* some of it may be the other end's words */
        if ((unsigned char)line[length] < ' ' || line[length] == '\x7f')
            line[length] = '?';

    process_lock();
    struct destination to = destination;
    process_unlock();
    if (to.reporter) {
        to.reporter(to.context, line);
    } else {
        line[length] = '\n';
        write_without_signal(line, length + 1);
    }
}

void trouble_set(struct trouble *trouble, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(trouble->message, sizeof trouble->message, format, arguments);
    va_end(arguments);
}
