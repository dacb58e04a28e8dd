/* TLS links, against what OpenSSL's manual asks of its callers. */
#include "net/link.h"
#include "testing.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <unistd.h>

static struct link daemon_end, node_end;
static char received[64];
static struct error error;

static enum link_outcome receive(struct link *link) {
    size_t length = sizeof received - 1;
    memset(received, 0, sizeof received);
    return link_read(link, received, &length, &error);
}

static bool say(struct link *link, const char *words) {
    struct text out = {0};
    text_add(&out, words);
    bool written = link_write(link, &out, &error);
    text_free(&out);
    return written;
}

/* Anonymous ciphers spare the test a certificate. */
static void adopt(struct link *link, int fd) {
    SSL_CTX *tls = SSL_CTX_new(TLS_method());
    assert_true(SSL_CTX_set_max_proto_version(tls, TLS1_2_VERSION));
    assert_true(SSL_CTX_set_cipher_list(tls, "AECDH:@SECLEVEL=0"));
    link_adopt(link, fd, tls);
    SSL_CTX_free(tls);
}

static int join(void **state) {
    (void)state;
    int ends[2];
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
    adopt(&daemon_end, ends[0]);
    adopt(&node_end, ends[1]);
    SSL_set_connect_state(node_end.ssl);
    for (int flight = 0; flight < 4; flight++) {
        assert_int_equal(receive(&node_end), LINK_WOULD_BLOCK);
        assert_int_equal(receive(&daemon_end), LINK_WOULD_BLOCK);
    }
    assert_true(SSL_is_init_finished(node_end.ssl));
    return 0;
}

static int part(void **state) {
    (void)state;
    link_close(&daemon_end);
    link_close(&node_end);
    return ERR_peek_error() != 0;
}

static void an_error_that_another_library_left_breaks_no_link(void **state) {
    (void)state;
    ERR_raise(ERR_LIB_SSL, SSL_R_BAD_LENGTH);
    assert_int_equal(receive(&daemon_end), LINK_WOULD_BLOCK);
}

static void what_was_sent_is_read_though_the_reply_finds_nobody(void **state) {
    (void)state;
    assert_true(say(&node_end, "last words"));
    link_close(&node_end);
    say(&daemon_end, "a long acknowledgement");
    say(&daemon_end, "short");
    assert_int_equal(receive(&daemon_end), LINK_MOVED);
    assert_string_equal(received, "last words");
    assert_int_equal(receive(&daemon_end), LINK_ENDED);
}

static void a_reset_is_named_and_ends_all_use(void **state) {
    (void)state;
    assert_true(say(&daemon_end, "never read"));
    SSL_set_quiet_shutdown(node_end.ssl, 1);
    link_close(&node_end);
    assert_int_equal(receive(&daemon_end), LINK_BROKEN);
    assert_non_null(strstr(error.message, "reset"));
    assert_false(say(&daemon_end, "more"));
    assert_int_equal(receive(&daemon_end), LINK_BROKEN);
}

static size_t take_all(struct link *link, struct text *taken) {
    while (receive(link) == LINK_MOVED)
        text_add(taken, received);
    return taken->length;
}

static void a_blocked_write_is_repeated_as_it_was_though_more_has_come(void **state) {
    (void)state;
    struct text out = {0}, said = {0}, taken = {0};
    for (int i = 0; !out.length; i++) {
        text_printf(&out, "%d,", i);
        text_add(&said, out.bytes);
        assert_true(link_write(&daemon_end, &out, &error));
    }
    size_t blocked = out.length;
    text_add(&out, "more");
    text_add(&said, "more");
    assert_true(link_write(&daemon_end, &out, &error));
    assert_int_equal(daemon_end.blocked_write, blocked);
    assert_int_equal(take_all(&node_end, &taken), said.length - out.length);
    assert_true(link_write(&daemon_end, &out, &error));
    assert_int_equal(daemon_end.blocked_write, 0);
    take_all(&node_end, &taken);
    assert_string_equal(taken.bytes, said.bytes);
    text_free(&out);
    text_free(&said);
    text_free(&taken);
}

int main(void) {
    signal(SIGPIPE, SIG_IGN);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(an_error_that_another_library_left_breaks_no_link, join,
                                        part),
        cmocka_unit_test_setup_teardown(what_was_sent_is_read_though_the_reply_finds_nobody, join,
                                        part),
        cmocka_unit_test_setup_teardown(a_reset_is_named_and_ends_all_use, join, part),
        cmocka_unit_test_setup_teardown(a_blocked_write_is_repeated_as_it_was_though_more_has_come,
                                        join, part),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
