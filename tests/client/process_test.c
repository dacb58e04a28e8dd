/* Exit, fork, a host's odd habits, and kill -9 with a spool. Each node that must die runs in a
 * child process. */
#include "receiver.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t start(void (*script)(void)) {
    fflush(NULL);
    pid_t child = fork();
    assert_return_code(child, 0);
    if (child)
        return child;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGSEGV, SIG_DFL); /* cmocka would go on with the next test */
    receiver_hang_up();
    script();
    exit(0);
}

static void expect_status(pid_t child, int expected) {
    int status;
    RECEIVER_AWAIT(waitpid(child, &status, WNOHANG) == child);
    assert_int_equal(status, expected);
}

static ghost_node *connect_with_spool(void) {
    const char *options =
        receiver_path("wait=on,buffer=16k,journal=256k,close_ms=60000,spool=", "s");
    return ghost_connect(receiver.address, "n", options);
}

static void count_and_exit(void) {
    report_counting(ghost_lock_new(ghost_connect(receiver.address, "n", "close_ms=60000")), 0, 500);
}

static void exit_sends_what_is_left_and_ends_the_run(void **state) {
    (void)state;
    receiver_listen();
    expect_status(start(count_and_exit), 0);
    expect_counting(500);
    assert_int_equal(vector_last(&receiver.events).type, EVENT_END);
    assert_int_equal(receiver.counts[EVENT_GAP], 0);
}

static void *count_for_ever(void *node) {
    ghost_lock *lock = ghost_lock_new(node);
    for (int64_t i = 0; i < INT64_MAX; i++) {
        report_counting(lock, i, i + 1);
        usleep(100);
    }
    return NULL;
}

static void exit_with_a_thread_at_work(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, count_for_ever,
                   ghost_connect(receiver.address, "n", "close_ms=60000"));
}

static void threads_that_outrun_exit_leave_a_gap(void **state) {
    (void)state;
    receiver_listen();
    receiver.acknowledges = false;
    pid_t child = start(exit_with_a_thread_at_work);
    RECEIVER_AWAIT(receiver.counts[EVENT_SECTION] > 500);
    receiver.acknowledges = true;
    expect_status(child, 0);
    assert_true(receiver.counts[EVENT_GAP] && receiver.counts[EVENT_END]);
}

static void *count_after_the_main_thread(void *node) {
    ghost_flush(node, 60000);
    report_counting(ghost_lock_new(node), 0, 10);
    return NULL;
}

/* What cmocka held on the main thread's stack would count as leaked. */
static void skip_the_leak_check(void) {
    _exit(0);
}

static void end_the_main_thread(void) {
    pthread_t thread;
    atexit(skip_the_leak_check);
    ghost_connect("file:/dev/null", "other", NULL);
    pthread_create(&thread, NULL, count_after_the_main_thread, connect_with_spool());
    pthread_detach(thread);
    pthread_exit(NULL);
}

static void a_process_ends_with_the_last_thread_of_its_own(void **state) {
    (void)state;
#ifdef __SANITIZE_THREAD__
    skip(); /* the sanitizer has a thread that never ends */
#endif
    receiver_listen();
    receiver.acknowledges = false;
    pid_t child = start(end_the_main_thread);
    nanos after_two_checks = receiver_now() + 600 * MILLISECOND;
    RECEIVER_AWAIT(receiver.watermark > after_two_checks);
    receiver.acknowledges = true;
    expect_status(child, 0);
    expect_counting(10);
    assert_true(receiver.counts[EVENT_END] == 1 && !receiver.counts[EVENT_GAP]);
}

static void *count_while_cancelled(void *unused) {
    pthread_cancel(pthread_self());
    ghost_node *node = connect_with_spool();
    report_counting(ghost_lock_new(node), 0, 10);
    ghost_close(node);
    pthread_testcancel();
    return unused;
}

static void cancel_a_thread(void) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, count_while_cancelled, NULL);
    pthread_join(thread, &result);
    _exit(result != PTHREAD_CANCELED);
}

static void no_call_is_a_cancellation_point(void **state) {
    (void)state;
    receiver_listen();
    expect_status(start(cancel_a_thread), 0);
    expect_counting(10);
}

static void count_without_standard_streams(void) {
    for (int fd = 0; fd <= STDERR_FILENO; fd++)
        close(fd);
    ghost_connect("file:/dev/null", "other", NULL);
    ghost_node *node = connect_with_spool();
    report_counting(ghost_lock_new(node), 0, 10);
    ghost_flush(node, 60000);
    for (int fd = 0; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) >= 0)
            _exit(1);
}

static void closed_standard_streams_stay_closed(void **state) {
    (void)state;
    receiver_listen();
    expect_status(start(count_without_standard_streams), 0);
    expect_counting(10);
}

static void count_in_another_folder(void) {
    if (chdir(receiver.folder))
        _exit(1);
    ghost_node *node = ghost_connect("unix:socket", "n", "token_file=token,close_ms=60000");
    if (chdir("/"))
        _exit(1);
    ghost_lock *lock = ghost_lock_new(node);
    report_counting(lock, 0, 10);
    ghost_flush(node, 60000);
}

static void relative_paths_outlast_a_change_of_folder(void **state) {
    (void)state;
    FILE *file = fopen(receiver_path("", "token"), "w");
    fputs(receiver.host.token = "right", file);
    fclose(file);
    receiver_listen();
    receiver.acknowledges = false;
    pid_t child = start(count_in_another_folder);
    RECEIVER_AWAIT(receiver.events.count >= 10);
    receiver_hang_up();
    receiver.acknowledges = true;
    expect_status(child, 0);
    expect_counting(10);
    assert_true(receiver.connections == 2 && receiver.counts[EVENT_END] == 1);
}

static ghost_node *parent_node;
static ghost_lock *parent_lock;

static void use_what_was_inherited(void) {
    report_counting(parent_lock, 1000000, 1002000);
    ghost_guard_give(ghost_guard_take(parent_node, ghost_str("G")));
    bool flushed = ghost_flush(parent_node, 60000);
    ghost_close(parent_node);
    _exit(flushed || reports_of("after a fork were not reported") != 1);
}

static void a_forked_child_cannot_disturb_its_parent(void **state) {
    (void)state;
    receiver_listen();
    parent_node = connect_with_spool();
    parent_lock = ghost_lock_new(parent_node);
    report_counting(parent_lock, 0, 50);
    RECEIVER_AWAIT(receiver.watermark);
    expect_status(start(use_what_was_inherited), 0);
    report_counting(parent_lock, 50, 100);
    receiver_close_node(parent_node);
    expect_counting(100);
    assert_true(receiver.connections == 1 && receiver.counts[EVENT_END] == 1);
}

static void die_inside_a_section(void) {
    ghost_lock *lock = ghost_lock_new(connect_with_spool());
    report_counting(lock, 0, 1000);
    ghost_intend(lock, "Fatal");
    ghost_acquire(lock);
    raise(SIGKILL);
}

static void the_spool_sends_what_a_killed_node_had_not(void **state) {
    (void)state;
    expect_status(start(die_inside_a_section), SIGKILL);
    receiver_listen();
    ghost_node *node = connect_with_spool();
    report_counting(ghost_lock_new(node), 1000, 1010);
    receiver_close_node(node);
    expect_counting(1010);
    assert_true(receiver.counts[EVENT_END] == 2 && !receiver.counts[EVENT_GAP]);
    const struct event *end = receiver.events.items;
    while (end->type != EVENT_END)
        end++;
    assert_string_equal(event_summary(end - 1), "{'type':'acquire','action':'Fatal'}");
    assert_true(end[1].run != end->run);
}

static _Atomic int64_t *begun; /* shared with the children: how many sections they have begun */

static void count_until_killed(void) {
    ghost_lock *lock = ghost_lock_new(connect_with_spool());
    while (lock) {
        int64_t next = (*begun)++;
        report_counting(lock, next, next + 1);
    }
}

/* Only the one section that a kill interrupts may be missing. */
static void kills_at_any_moment_lose_and_repeat_nothing(void **state) {
    (void)state;
    enum { KILLS = 40 };
    int64_t interrupted[KILLS + 1] = {0};
    unsigned seed = 1;
    begun = mmap(NULL, sizeof *begun, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    receiver_listen();
    for (int i = 0; i < KILLS; i++) {
        int64_t until = *begun + 1 + rand_r(&seed) % 4000;
        pid_t child = start(count_until_killed);
        RECEIVER_AWAIT(*begun >= until && receiver.counts[EVENT_END] + 8 > (size_t)i);
        kill(child, SIGKILL);
        expect_status(child, SIGKILL);
        interrupted[i] = *begun - 1;
    }
    receiver_close_node(connect_with_spool());

    int64_t next = 0;
    size_t run = 0;
    VECTOR_EACH(event, &receiver.events) {
        if (counted(event) >= 0)
            assert_int_equal(counted(event), next++);
        if (event->type == EVENT_END && run < KILLS) {
            assert_in_range(next, interrupted[run], interrupted[run] + 1);
            next = interrupted[run++] + 1;
        }
    }
    assert_int_equal(receiver.counts[EVENT_END], KILLS + 1);
    assert_int_equal(receiver.counts[EVENT_GAP], 0);
    munmap(begun, sizeof *begun);
}

static void a_spool_that_is_not_ours_is_left_alone(void **state) {
    (void)state;
    const char *options = receiver_path("spool=", "s");
    char kept[16] = "";
    FILE *file = fopen(receiver_path("", "s"), "w+");
    fputs("precious", file);
    rewind(file);
    ghost_close(ghost_connect("file:/dev/null", "n", options));
    assert_string_equal(fgets(kept, sizeof kept, file), "precious");
    assert_int_equal(reports_of("it is some other kind of file"), 1);
    fclose(file);

    remove(receiver_path("", "s"));
    expect_status(start(die_inside_a_section), SIGKILL);
    ghost_close(ghost_connect("file:/dev/null", "other", options));
    assert_int_equal(reports_of("it holds the events of the node n"), 1);
    ghost_node *holder = ghost_connect("file:/dev/null", "n", options);
    ghost_close(ghost_connect("file:/dev/null", "n", options));
    assert_int_equal(reports_of("another node has it open"), 1);
    ghost_close(holder);
}

static void a_damaged_spool_is_discarded_and_leaves_a_gap(void **state) {
    (void)state;
    expect_status(start(die_inside_a_section), SIGKILL);
    FILE *file = fopen(receiver_path("", "s"), "r+");
    fseek(file, 2000, SEEK_SET);
    for (int i = 0; i < 1000; i++)
        fputc(0xff, file);
    fclose(file);
    receiver_listen();
    receiver_close_node(connect_with_spool());
    assert_int_equal(reports_of("is lost: it is damaged"), 1);
    assert_true(receiver.events.count == 2 && receiver.counts[EVENT_GAP] == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        RECEIVER_TEST(exit_sends_what_is_left_and_ends_the_run),
        RECEIVER_TEST(threads_that_outrun_exit_leave_a_gap),
        RECEIVER_TEST(a_process_ends_with_the_last_thread_of_its_own),
        RECEIVER_TEST(no_call_is_a_cancellation_point),
        RECEIVER_TEST(closed_standard_streams_stay_closed),
        RECEIVER_TEST(relative_paths_outlast_a_change_of_folder),
        RECEIVER_TEST(a_forked_child_cannot_disturb_its_parent),
        RECEIVER_TEST(the_spool_sends_what_a_killed_node_had_not),
        RECEIVER_TEST(kills_at_any_moment_lose_and_repeat_nothing),
        RECEIVER_TEST(a_spool_that_is_not_ours_is_left_alone),
        RECEIVER_TEST(a_damaged_spool_is_discarded_and_leaves_a_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
