/* A daemon's socket with no engine behind it. It works only while a test waits on it, keeps the
 * events, and fails the test if a node breaks a promise that the engine relies on: numbers without
 * holes, repeats unchanged, no time before a watermark, acquires and releases paired. */
#pragma once

#include "base/vector.h"
#include "testing.h"
#include "wire/session.h"

#include <ghostlock.h>

struct receiver {
    char folder[64], address[96];
    struct wire_host host;
    bool acknowledges;
    bool allows_unpaired;

    VECTOR(struct event) events; /* without repeats or ticks */
    size_t counts[EVENT_END + 1];
    size_t repeats, connections;
    nanos watermark;
    bool finished;
};

extern struct receiver receiver;

int receiver_set_up(void **state);
int receiver_tear_down(void **state);
#define RECEIVER_TEST(name)                                                                        \
    cmocka_unit_test_setup_teardown(name, receiver_set_up, receiver_tear_down)

void receiver_listen(void);
void receiver_hang_up(void);
nanos receiver_now(void);

/* Works for a moment. Fails the test if it has been going on for too long. */
void receiver_work(void);
#define RECEIVER_AWAIT(condition)                                                                  \
    while (!(condition))                                                                           \
    receiver_work()

/* ghost_close, with the receiver at work meanwhile. */
void receiver_close_node(ghost_node *node);

/* These results live until the tear-down. */
const char *receiver_path(const char *prefix, const char *name);
/* As JSON with ' for ", and without the node, thread, numbers, times and `at`. */
const char *event_summary(const struct event *event);

/* How many of the library's reports hold this text. */
size_t reports_of(const char *text);

/* Reports sections whose one argument counts from `from` up to `until`. */
void report_counting(ghost_lock *lock, int64_t from, int64_t until);
/* That argument, or -1 if the event is no such section or its release. */
int64_t counted(const struct event *event);
/* Fails unless the sections that arrived count from 0 up to `until`. */
void expect_counting(int64_t until);
