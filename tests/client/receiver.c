#include "receiver.h"

#include "clock_identity.h"
#include "trace/event_json.h"

#include <ftw.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MOST_THREADS = 64, MOST_RUNS = 128 };
#define PATIENCE (60 * SECOND)

struct run {
    uint64_t id;
    size_t first, count; /* in receiver.events */
    bool ended;
    bool open[MOST_THREADS];
};

struct receiver receiver;

static struct workings {
    int listener, connection;
    struct wire_session *session;
    struct run runs[MOST_RUNS];
    size_t run_count;
    nanos deadline;
    char clock[CLOCK_IDENTITY_SIZE];
    struct arena arena;
} self;

static pthread_mutex_t reports_mutex = PTHREAD_MUTEX_INITIALIZER;
static struct text reports;

static void keep_report(void *context, const char *message) {
    pthread_mutex_lock(&reports_mutex);
    text_printf(context, "%s\n", message);
    pthread_mutex_unlock(&reports_mutex);
}

size_t reports_of(const char *text) {
    size_t count = 0;
    pthread_mutex_lock(&reports_mutex);
    for (const char *at = text_string(&reports); (at = strstr(at, text)); at++)
        count++;
    pthread_mutex_unlock(&reports_mutex);
    return count;
}

static nanos steady_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

nanos receiver_now(void) {
    return steady_now() + receiver.host.epoch;
}

int receiver_set_up(void **state) {
    (void)state;
    self = (struct workings){.listener = -1, .connection = -1, .deadline = steady_now() + PATIENCE};
    receiver = (struct receiver){.folder = "/tmp/ghostlock-XXXXXX",
                                 .host = {.epoch = 1700000000 * SECOND, .clock = self.clock},
                                 .acknowledges = true};
    clock_identity(self.clock);
    unsetenv("GHOSTLOCK_ADDRESS");
    unsetenv("GHOSTLOCK_NODE");
    unsetenv("GHOSTLOCK_OPTIONS");
    ghost_set_reporter(keep_report, &reports);
    if (!mkdtemp(receiver.folder))
        return -1;
    snprintf(receiver.address, sizeof receiver.address, "unix:%s/socket", receiver.folder);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int receiver_tear_down(void **state) {
    (void)state;
    receiver_hang_up();
    if (self.listener >= 0)
        close(self.listener);
    vector_free(&receiver.events);
    arena_free(&self.arena);
    text_free(&reports);
    return nftw(receiver.folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *receiver_path(const char *prefix, const char *name) {
    return arena_printf(&self.arena, "%s%s/%s", prefix, receiver.folder, name);
}

void receiver_listen(void) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", receiver.folder);
    self.listener = socket(AF_UNIX, SOCK_STREAM, 0);
    assert_return_code(bind(self.listener, (struct sockaddr *)&address, sizeof address), 0);
    assert_return_code(listen(self.listener, MOST_RUNS), 0);
}

void receiver_hang_up(void) {
    if (self.connection >= 0)
        close(self.connection);
    wire_session_free(self.session);
    self.session = NULL;
    self.connection = -1;
}

const char *event_summary(const struct event *event) {
    struct event bare = event_blank();
    bare.type = event->type;
    bare.unknown = event->unknown;
    bare.instance = event->instance;
    bare.lost = event->lost;
    bare.step = event->step;
    bare.step.at = datum_empty(DATUM_NULL);
    struct text json = {0};
    event_to_json(&json, &bare);
    for (char *quote = json.bytes; (quote = strchr(quote, '"'));)
        *quote = '\'';
    const char *summary = arena_strdup(&self.arena, json.bytes);
    text_free(&json);
    return summary;
}

static struct run *run_of(const struct event *event) {
    for (size_t i = 0; i < self.run_count; i++)
        if (self.runs[i].id == event->run)
            return &self.runs[i];
    assert_true(event->run && self.run_count < MOST_RUNS);
    self.runs[self.run_count] = (struct run){.id = event->run, .first = receiver.events.count};
    return &self.runs[self.run_count++];
}

static void check_repeat(const struct event *event, const struct event *first) {
    assert_true(event->type == first->type && event->time == first->time &&
                event->release == first->release && event->opened == first->opened);
    assert_true(datum_identical(&event->step.args, &first->step.args));
    receiver.repeats++;
}

static void check_pairing(struct run *run, const struct event *event) {
    assert_in_range(event->thread.integer, 0, MOST_THREADS - 1);
    if (event->type > EVENT_RELEASE || receiver.allows_unpaired)
        return;
    bool *open = &run->open[event->thread.integer];
    assert_int_equal(*open, event->type == EVENT_RELEASE);
    *open = event->type == EVENT_ACQUIRE;
}

static void take_event(const struct event *event) {
    struct run *run = run_of(event);
    if (event->type == EVENT_TICK) {
        receiver.watermark = nanos_max(receiver.watermark, event->time);
        receiver.counts[EVENT_TICK]++;
        return;
    }
    assert_in_range(event->seq, 1, run->count + 1);
    if ((size_t)event->seq <= run->count) {
        check_repeat(event, &receiver.events.items[run->first + (size_t)event->seq - 1]);
        return;
    }
    assert_true(!run->ended && run == &self.runs[self.run_count - 1]);
    assert_true(event->time >= receiver.watermark);
    check_pairing(run, event);
    struct event copy = *event;
    copy.node = datum_copy(&self.arena, &event->node);
    copy.instance = datum_copy(&self.arena, &event->instance);
    copy.step = step_fields_copy(&self.arena, &event->step);
    vector_push(&receiver.events, copy);
    receiver.counts[event->type]++;
    run->count++;
    run->ended = event->type == EVENT_END;
}

static void take_bytes(const char *bytes, size_t size) {
    struct text reply = {0};
    struct event event;
    struct error error;
    enum wire_outcome outcome;
    wire_session_feed(self.session, bytes, size);
    nanos now = receiver_now();
    while ((outcome = wire_session_next(self.session, now, &event, &reply, &error)) == WIRE_EVENT)
        take_event(&event);
    if (outcome == WIRE_SKIPPED || (outcome == WIRE_REFUSED && !receiver.host.token))
        fail_msg("%s", error.message);
    receiver.finished = wire_session_finished(self.session);
    if (receiver.acknowledges)
        wire_session_acknowledge(self.session, wire_session_position(self.session), &reply);
    if (reply.length)
        send(self.connection, reply.bytes, reply.length, MSG_NOSIGNAL);
    text_free(&reply);
    if (outcome == WIRE_REFUSED)
        receiver_hang_up();
}

void receiver_work(void) {
    static char bytes[1 << 16];
    if (steady_now() > self.deadline)
        fail_msg("waited in vain, with %zu events", receiver.events.count);
    struct pollfd ready = {self.session ? self.connection : self.listener, POLLIN, 0};
    bool readable = poll(&ready, 1, 1) > 0;
    if (self.session) {
        ssize_t size = readable ? read(self.connection, bytes, sizeof bytes) : 0;
        if (readable && size <= 0)
            receiver_hang_up();
        else
            take_bytes(bytes, (size_t)size);
    } else if (readable) {
        self.connection = accept(self.listener, NULL, NULL);
        self.session = wire_session_new(&receiver.host);
        receiver.connections++;
    }
}

static void *close_node(void *slot) {
    _Atomic(ghost_node *) *node = slot;
    ghost_close(*node);
    *node = NULL;
    return NULL;
}

void receiver_close_node(ghost_node *node) {
    static _Atomic(ghost_node *) closing;
    pthread_t thread;
    closing = node;
    assert_int_equal(pthread_create(&thread, NULL, close_node, &closing), 0);
    RECEIVER_AWAIT(!closing && !self.session);
    pthread_join(thread, NULL);
}

void report_counting(ghost_lock *lock, int64_t from, int64_t until) {
    for (; from < until; from++) {
        ghost_acquire(lock);
        ghost_arg(lock, ghost_int(from));
        ghost_release(lock, "Count");
    }
}

int64_t counted(const struct event *event) {
    return event->step.args.count ? event->step.args.items[0].integer : -1;
}

void expect_counting(int64_t until) {
    int64_t next = 0;
    VECTOR_EACH(event, &receiver.events)
        if (counted(event) >= 0)
            assert_int_equal(counted(event), next++);
    assert_int_equal(next, until);
}
