#include "fixture.h"

#include <string.h>

#define DECODE(bytes) decode(*state, bytes, sizeof(bytes) - 1)

/* The text, or the error. */
static const char *decode(struct fixture *fixture, const char *bytes, size_t length) {
    const struct source *source =
        source_decode(&fixture->arena, "T", bytes, length, &fixture->error);
    return source ? source->text : fixture->error.message;
}

static void every_encoding_gives_the_same_text(void **state) {
    assert_string_equal(DECODE("x\xc3\xa9\ny\n"), "xé\ny\n");
    assert_string_equal(DECODE("\xef\xbb\xbfx\xc3\xa9\r\ny\r\n"), "xé\ny\n");
    assert_string_equal(DECODE("x\xe9\ry\r"), "xé\ny\n");
    assert_string_equal(DECODE("\xff\xfex\0\xe9\0\r\0\n\0y\0\n\0"), "xé\ny\n");
    assert_string_equal(DECODE("\xfe\xff\0x\0\xe9\0\n\0y\0\n"), "xé\ny\n");
    assert_string_equal(DECODE("x\0\xe9\0\n\0y\0\n\0"), "xé\ny\n");
    assert_string_equal(DECODE("\xff\xfe\x3d\xd8\x00\xde"), "😀");
    assert_string_equal(DECODE(""), "");
}

static void what_is_not_text_is_refused(void **state) {
    assert_non_null(strstr(DECODE("xy\nz\0w"), "T:2:2: the file holds a NUL byte"));
    assert_non_null(strstr(DECODE("\xff\xfe\0\0x\0\0\0"), "not text in UTF-8 or UTF-16"));
    assert_non_null(strstr(DECODE("\xff\xfex\0y"), "T:1:2: the file begins as UTF-16, but is cut"));
    assert_non_null(strstr(DECODE("\xff\xfe\x3d\xd8x\0"), "cut off or damaged"));
}

static void an_error_shows_its_line_and_a_caret(void **state) {
    struct fixture *fixture = *state;
    const struct source *source = source_of(fixture, "first\n\té \033[1m here\nlast");
    uint32_t at = (uint32_t)(strstr(source->text, "here") - source->text);
    span_error(&fixture->error, (struct span){source, at, at + 4}, "no %d", 7);
    assert_string_equal(fixture->error.message, "T:2:9: no 7\n"
                                                "  \té ?[1m here\n"
                                                "  \t       ^");
}

static void a_long_line_is_cut_around_the_caret(void **state) {
    struct fixture *fixture = *state;
    const struct source *source =
        source_of(fixture, arena_printf(&fixture->arena, "%9000s%9000s", "!", "end"));
    span_error(&fixture->error, (struct span){source, 8999, 9000}, "far");
    assert_string_equal(
        fixture->error.message,
        arena_printf(&fixture->arena, "T:1:9000: far\n  ...%121s%122s\n%126s", "!", "...", "^"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE_TEST(every_encoding_gives_the_same_text),
        FIXTURE_TEST(what_is_not_text_is_refused),
        FIXTURE_TEST(an_error_shows_its_line_and_a_caret),
        FIXTURE_TEST(a_long_line_is_cut_around_the_caret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
