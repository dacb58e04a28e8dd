#include "testing.h"
#include "wire/values.h"
#include "wire_format.h"
#include "json/json.h"

static struct arena arena;
static struct name_table names;
static struct error error;

static int tear_down(void **state) {
    (void)state;
    arena_free(&arena);
    name_table_free(&names);
    return 0;
}

static struct text encode(const char *json, enum name_policy policy) {
    struct datum value;
    struct text bytes = {0};
    assert_true(json_parse(json, strlen(json), &arena, &value, &error));
    wire_value_write(&bytes, &value, &names, policy);
    return bytes;
}

static bool decode(const void *bytes, size_t size, struct datum *value) {
    return wire_value_read(bytes, size, &names, &arena, value, &error);
}

static void every_kind_of_value_comes_back(void **state) {
    (void)state;
    static const char json[] =
        "[null, true, false, {\"#any\": true}, 0, -1, 576460752303423487, 576460752303423488,"
        " -576460752303423489, 9223372036854775807, -9223372036854775808, \"\", "
        "\"a\\u0000\\u00e9\","
        " [], {}, {\"#set\": [1]}, {\"#tup\": [[2]]}, {\"x\": {\"y\": \"x\"}},"
        " {\"#map\": [[1, 2]]}, {\"#at\": [[\"k\", 3]]}]";
    struct datum expected, value;
    assert_true(json_parse(json, strlen(json), &arena, &expected, &error));
    for (enum name_policy policy = NAME_KEYS; policy <= NAME_ALL; policy++) {
        struct text bytes = encode(json, policy);
        assert_true(decode(bytes.bytes, bytes.length, &value));
        assert_true(datum_identical(&value, &expected));
        for (size_t size = 0; size < bytes.length; size++)
            assert_false(decode(bytes.bytes, size, &value));
        text_free(&bytes);
    }
}

/* The example in docs/wire.md. */
static void the_encoding_is_as_documented(void **state) {
    (void)state;
    struct text bytes = encode("{\"ctr\": {\"#tup\": [-1, \"ab\", 100]}}", NAME_KEYS);
    assert_int_equal(bytes.length, 9);
    assert_memory_equal(bytes.bytes, "\x18\x04\x37\x11\x23\x61\x62\x81\x19", 9);
    text_free(&bytes);
}

static void malformed_values_are_refused_with_the_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"\x40", "unknown constant"},
        {"\x0b", "unknown kind 11"},
        {"\x14", "name 1 was never"},
        {"\x01\x01", "bytes follow"},
        {"\x18\x01\x01", "is not a string"},
        {"\xf5\xff\xff\xff\xff\x0f", "cut short"},
        {"\x28\x13k\x01\x13k\x11", "\"k\" is given twice"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(decode(cases[i][0], strlen(cases[i][0]), &(struct datum){0}));
        assert_non_null(strstr(error.message, cases[i][1]));
    }
}

static void nesting_has_a_limit(void **state) {
    (void)state;
    uint8_t bytes[WIRE_MAX_DEPTH + 2];
    struct datum value;
    memset(bytes, 1 << WIRE_KIND_BITS | WIRE_ARRAY, sizeof bytes);
    bytes[WIRE_MAX_DEPTH + 1] = WIRE_INT;
    assert_true(decode(bytes + 1, sizeof bytes - 1, &value));
    assert_false(decode(bytes, sizeof bytes, &value));
    assert_string_equal(error.message, "values may nest at most 128 deep");
}

static void bytes_that_are_not_utf8_are_latin1(void **state) {
    (void)state;
    struct datum value;
    assert_true(decode("\x23z\xe9", 3, &value));
    assert_string_equal(value.string, "z\xc3\xa9");
    assert_int_equal(value.count, 3);
}

static void a_reader_holds_only_so_many_names(void **state) {
    (void)state;
    static const uint8_t name[WIRE_MAX_NAME_SIZE + 1];
    assert_false(name_table_add(&names, name, sizeof name, &error));
    for (int i = 0; i < WIRE_MAX_NAMES; i++)
        assert_true(name_table_add(&names, name, sizeof name - 1, &error));
    assert_false(name_table_add(&names, name, 1, &error));
    assert_string_equal(error.message, "a connection may define at most 16384 names");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(every_kind_of_value_comes_back, tear_down),
        cmocka_unit_test_teardown(the_encoding_is_as_documented, tear_down),
        cmocka_unit_test_teardown(malformed_values_are_refused_with_the_cause, tear_down),
        cmocka_unit_test_teardown(nesting_has_a_limit, tear_down),
        cmocka_unit_test_teardown(bytes_that_are_not_utf8_are_latin1, tear_down),
        cmocka_unit_test_teardown(a_reader_holds_only_so_many_names, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
