#include "net/address.h"
#include "net/secret.h"
#include "testing.h"

#include <string.h>

static void only_loopback_and_unix_are_local(void **state) {
    (void)state;
    static const struct {
        const char *written, *name;
        bool local;
    } cases[] = {
        {"tcp:127.0.0.1:0", "127.0.0.1:0", true}, {"tls:127.8.9.10:80", "127.8.9.10:80", true},
        {"tcp:[::1]:65535", "[::1]:65535", true}, {"tcp:0.0.0.0:1", "0.0.0.0:1", false},
        {"tcp:[::]:1", "[::]:1", false},          {"tcp:192.0.2.127:1", "192.0.2.127:1", false},
        {"unix:relative/path", NULL, true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct address address;
        struct error error;
        assert_true(address_resolve(cases[i].written, &address, &error));
        assert_int_equal(place_is_local(&address.places[0]), cases[i].local);
        if (cases[i].name) {
            char *name = place_name(&address.places[0]);
            assert_string_equal(name, cases[i].name);
            free(name);
        }
    }
}

static void a_bad_address_is_named_in_its_error(void **state) {
    (void)state;
    char long_path[200] = "unix:";
    memset(long_path + 5, 'x', 150);
    const char *bad[] = {"127.0.0.1:80",    "unix:",   "tcp:",           "tcp::80",
                         "tcp:[::1]",       long_path, "tcp:127.0.0.1:", "tcp:127.0.0.1:65536",
                         "tcp:127.0.0.1:-1"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        struct address address;
        struct error error;
        assert_false(address_resolve(bad[i], &address, &error));
        assert_non_null(strstr(error.message, bad[i]));
    }
}

static void only_the_whole_token_matches(void **state) {
    (void)state;
    assert_true(token_matches("secret", "secret", 6));
    assert_false(token_matches("secret", "secret", 5));
    assert_false(token_matches("secret", "secret", 7));
    assert_false(token_matches("secret", "Secret", 6));
    assert_false(token_matches("secret", "", 0));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_loopback_and_unix_are_local),
        cmocka_unit_test(a_bad_address_is_named_in_its_error),
        cmocka_unit_test(only_the_whole_token_matches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
