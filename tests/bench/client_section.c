/* What a section with a guard and an integer costs its thread, beside two readings of the clock,
 * and what it costs the courier and the daemon's decoder afterwards.
 *
 * usage: bench_client_section [ROUNDS]
 *
 * Times are those of each thread's own processor clock. A round is one burst, which the courier
 * delivers before the next; the figure is the median round. */
#include "wire/session.h"

#include <ghostlock.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { BURST = 5000, MOST_ROUNDS = 10000 };

struct sink {
    int listener;
    nanos decoding, busy;
    size_t events, bytes;
};

static nanos read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static void *decode_and_acknowledge(void *argument) {
    static char bytes[1 << 18];
    struct sink *sink = argument;
    static const struct wire_host host;
    struct wire_session *session = wire_session_new(&host);
    int connection = accept(sink->listener, NULL, NULL);
    struct text reply = {0};
    struct event event;
    struct error error;
    for (ssize_t size; (size = read(connection, bytes, sizeof bytes)) > 0;) {
        nanos now = read_clock(CLOCK_MONOTONIC), start = read_clock(CLOCK_THREAD_CPUTIME_ID);
        wire_session_feed(session, bytes, (size_t)size);
        while (wire_session_next(session, now, &event, &reply, &error) == WIRE_EVENT)
            sink->events++;
        sink->decoding += read_clock(CLOCK_THREAD_CPUTIME_ID) - start;
        sink->bytes += (size_t)size;
        wire_session_acknowledge(session, wire_session_position(session), &reply);
        send(connection, reply.bytes, reply.length, MSG_NOSIGNAL);
        text_truncate(&reply, 0);
    }
    text_free(&reply);
    wire_session_free(session);
    sink->busy = read_clock(CLOCK_THREAD_CPUTIME_ID);
    return NULL;
}

static nanos time_clock_reads(void) {
    nanos start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (int i = 0; i < 2 * BURST; i++)
        read_clock(CLOCK_MONOTONIC);
    return read_clock(CLOCK_THREAD_CPUTIME_ID) - start;
}

static nanos time_sections(ghost_lock *lock, ghost_guard *guard, int64_t first) {
    nanos start = read_clock(CLOCK_THREAD_CPUTIME_ID);
    for (int64_t ctr = first; ctr < first + BURST; ctr++) {
        ghost_acquire(lock);
        ghost_open(lock, guard);
        ghost_before(lock, "ctr", ghost_int(ctr));
        ghost_release(lock, "ASend");
    }
    return read_clock(CLOCK_THREAD_CPUTIME_ID) - start;
}

static int compare(const void *a, const void *b) {
    return (*(const nanos *)a > *(const nanos *)b) - (*(const nanos *)a < *(const nanos *)b);
}

static double median_each(nanos *bursts, size_t count) {
    size_t middle = count / 2;
    qsort(bursts, count, sizeof *bursts, compare);
    return (double)bursts[middle] / BURST;
}

static bool listen_at(struct sink *sink, const char *path) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    sink->listener = socket(AF_UNIX, SOCK_STREAM, 0);
    return !bind(sink->listener, (struct sockaddr *)&address, sizeof address) &&
           !listen(sink->listener, 1);
}

int main(int argc, char **argv) {
    static nanos clock_reads[MOST_ROUNDS], sections[MOST_ROUNDS];
    size_t rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 1000;
    char address[64];
    snprintf(address, sizeof address, "unix:/tmp/ghostlock-bench-%d", (int)getpid());
    const char *path = strchr(address, '/');
    struct sink sink = {0};
    pthread_t thread;
    if (!rounds || rounds > MOST_ROUNDS || !listen_at(&sink, path) ||
        pthread_create(&thread, NULL, decode_and_acknowledge, &sink)) {
        fprintf(stderr, "%s: needs 1 to %d rounds, and a socket in /tmp\n", argv[0], MOST_ROUNDS);
        return 2;
    }
    ghost_node *node = ghost_connect(address, "a", NULL);
    ghost_lock *lock = ghost_lock_new(node);
    ghost_guard *guard = ghost_guard_take(node, ghost_str("NodeA"));
    for (size_t round = 0; round < rounds; round++) {
        clock_reads[round] = time_clock_reads();
        sections[round] = time_sections(lock, guard, (int64_t)round * BURST);
        ghost_flush(node, 10000);
    }
    uint64_t lost = ghost_lost(node);
    ghost_close(node);
    pthread_join(thread, NULL);
    unlink(path);

    nanos courier =
        read_clock(CLOCK_PROCESS_CPUTIME_ID) - read_clock(CLOCK_THREAD_CPUTIME_ID) - sink.busy;
    double floor = median_each(clock_reads, rounds), section = median_each(sections, rounds);
    double events = (double)sink.events;
    printf("two clock reads  %6.1f ns\n", floor);
    printf("one section      %6.1f ns, %.2f times that\n", section, section / floor);
    printf("the courier      %6.1f ns a section, sending %.1f bytes\n", (double)courier / events,
           (double)sink.bytes / events);
    printf("decoding         %6.1f ns a section, %.1f million a second\n",
           (double)sink.decoding / events, events * 1e3 / (double)sink.decoding);
    return lost != 0;
}
