#include "session.h"

#include <arpa/inet.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

bool session_open(struct session *session, uint16_t port, int timeout_ms, ghost_node *node) {
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct timeval timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000};
    int link = socket(AF_INET, SOCK_STREAM, 0);
    if (link < 0)
        return false;
    if (setsockopt(link, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) ||
        connect(link, (struct sockaddr *)&address, sizeof address) ||
        !(session->stream = fdopen(link, "r"))) {
        close(link);
        return false;
    }
    session->lock = ghost_lock_new(node);
    return true;
}

void session_close(struct session *session) {
    ghost_lock_free(session->lock);
    fclose(session->stream);
}

static bool read_line(struct session *session) {
    if (!fgets(session->line, sizeof session->line, session->stream) ||
        !strchr(session->line, '\n'))
        session->line[0] = '\0';
    session->line[strcspn(session->line, "\r")] = '\0';
    return session->line[0];
}

static bool said(const struct session *session, const char *word) {
    return !strcmp(session->line, word);
}

static bool said_number(const struct session *session, int64_t *number) {
    char *end;
    *number = strtoll(session->line, &end, 10);
    return end != session->line && !*end;
}

/* Opens the section, sends the request, and reads the first line of its response. The server takes
 * the step at some moment between this and the release. */
__attribute__((format(printf, 4, 5))) static void ask(struct session *session, const char *key,
                                                      const char *action, const char *format, ...) {
    ghost_instance(session->lock, ghost_str(key));
    ghost_intend(session->lock, action);
    ghost_acquire(session->lock);
    va_list arguments;
    va_start(arguments, format);
    vdprintf(fileno(session->stream), format, arguments);
    va_end(arguments);
    read_line(session);
}

/* A request that got no answer may yet take effect, or never. */
static bool conclude(struct session *session, bool answered) {
    if (answered)
        ghost_release(session->lock, NULL);
    else
        ghost_release_unknown(session->lock, NULL);
    return answered;
}

/* For a response that tells only whether the key was there. */
static bool conclude_presence(struct session *session, const char *present, const char *absent) {
    bool answered = said(session, present) || said(session, absent);
    if (answered)
        ghost_before(session->lock, "Present", ghost_bool(said(session, present)));
    return conclude(session, answered);
}

bool session_get(struct session *session, const char *key) {
    int64_t value = 0;
    ask(session, key, "Get", "get %s\r\n", key);
    bool found = !strncmp(session->line, "VALUE ", 6);
    if (found && !(read_line(session) && said_number(session, &value) && read_line(session)))
        return conclude(session, false);
    if (said(session, "END"))
        ghost_before(session->lock, "value", found ? ghost_int(value) : ghost_null());
    return conclude(session, said(session, "END"));
}

static void store(struct session *session, const char *key, const char *action, const char *verb,
                  int64_t value) {
    int digits = snprintf(NULL, 0, "%" PRId64, value);
    ghost_arg(session->lock, ghost_int(value));
    ask(session, key, action, "%s %s 0 0 %d\r\n%" PRId64 "\r\n", verb, key, digits, value);
}

bool session_set(struct session *session, const char *key, int64_t value) {
    store(session, key, "Set", "set", value);
    return conclude(session, said(session, "STORED"));
}

bool session_add(struct session *session, const char *key, int64_t value) {
    store(session, key, "Add", "add", value);
    return conclude_presence(session, "NOT_STORED", "STORED");
}

bool session_delete(struct session *session, const char *key) {
    ask(session, key, "Delete", "delete %s\r\n", key);
    return conclude_presence(session, "DELETED", "NOT_FOUND");
}

bool session_increment(struct session *session, const char *key) {
    int64_t value;
    ask(session, key, "Increment", "incr %s 1\r\n", key);
    bool found = said_number(session, &value), answered = found || said(session, "NOT_FOUND");
    if (answered)
        ghost_after(session->lock, "value", found ? ghost_int(value) : ghost_null());
    return conclude(session, answered);
}
