#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

#include "testing.h"

#include <string.h>

static void assert_reads_as(const char *text, const char *written) {
    struct arena arena = {0};
    struct datum value;
    struct error error;
    struct text out = {0};
    if (!json_parse(text, strlen(text), &arena, &value, &error))
        fail_msg("%s: %s", text, error.message);
    json_write(&out, &value);
    assert_string_equal(text_string(&out), written);
    text_free(&out);
    arena_free(&arena);
}

static void assert_refused(const char *text, const char *cause) {
    struct arena arena = {0};
    struct datum value;
    struct error error;
    if (json_parse(text, strlen(text), &arena, &value, &error))
        fail_msg("accepted %s", text);
    if (!strstr(error.message, cause))
        fail_msg("%s: %s", text, error.message);
    arena_free(&arena);
}

static void values_come_back_as_written(void **unused) {
    (void)unused;
    static const char *const texts[] = {
        "null",
        "7",
        "\"\"",
        "[true,false,[],{}]",
        "[9223372036854775807,-9223372036854775808,9007199254740993]",
        "{\"a\":{\"#set\":[{\"#tup\":[1,\"x\"]}]},\"#general\":{\"#any\":true}}",
        "{\"#map\":[[[1,2],{\"#at\":[[\"k\",3]]}]]}",
        "\"\\\"\\\\\\n\\u0000\\u001b\\u009b\xc3\xa9\xf0\x9f\x98\x80\"",
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_reads_as(texts[i], texts[i]);
}

static void whole_numbers_may_be_spelt_any_way(void **unused) {
    (void)unused;
    assert_reads_as("[1.0, 1e3, 1.25E+2, 1200e-2, -0.0, 0e999999999999, 9007199254740993.000]",
                    "[1,1000,125,12,0,0,9007199254740993]");
    assert_reads_as("[{\"#bigint\":\"-12\"},{\"#bigint\":5}]", "[-12,5]");
    assert_refused("1.5", "1.5 is a fraction");
    assert_refused("1e-400", "fraction");
    assert_refused("9223372036854775808", "64-bit");
    assert_refused("-9223372036854775809", "64-bit");
    assert_refused("1e19", "64-bit");
    assert_refused("{\"#bigint\":\"99999999999999999999\"}", "64-bit");
}

static void numerals_scale_exactly(void **unused) {
    (void)unused;
    int64_t integer;
    assert_int_equal(numeral_read("1790000000.123456789", 20, 9, &integer), NUMERAL_EXACT);
    assert_int_equal(integer, 1790000000123456789);
    assert_int_equal(numeral_read("-0.0019", 7, 3, &integer), NUMERAL_FRACTION);
    assert_int_equal(integer, -1);
    assert_int_equal(numeral_read("12x", 3, 0, &integer), NUMERAL_MALFORMED);
}

static void bad_syntax_is_refused(void **unused) {
    (void)unused;
    static const char *const texts[] = {"",      " ",     "{",    "[1,]",       "[1 2]", "{}{}",
                                        "{}\"",  "{} tr", "{} 1", "{\"a\":1,}", "01",    "\"a",
                                        "{a:1}", "NaN",   "-",    "\"\t\"",     "{} -"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_refused(texts[i], "not JSON");
    assert_refused("[\n1,\n NaN,\n2]", "near ` NaN`, 2 lines further on");
}

static void bad_values_are_refused(void **unused) {
    (void)unused;
    assert_refused("{\"#set\":1}", "#set takes an array");
    assert_refused("{\"#map\":[[1]]}", "pairs");
    assert_refused("{\"#any\":false}", "#any takes true");
    assert_refused("{\"#bigint\":\"x\"}", "digits");
    assert_refused("{\"a\":1,\"#set\":[]}", "only key");
    assert_refused("{\"a\":1,\"a\":2}", "\"a\" is given twice");
    assert_refused("{\"#map\":[[1,0],[2,0],[3,0],[4,0],[5,0],[6,0],[7,0],[8,0],[9,0],[10,0],"
                   "[11,0],[12,0],[13,0],[5,1]]}",
                   "5 is given twice");
    assert_refused("\"caf\xe9\"", "UTF-8");
    assert_refused("\"\xc0\x80\"", "UTF-8");
    assert_refused("\"\\\"\\ud800x\"", "UTF-8");
    assert_refused("\"\\ud800\\u0041\"", "UTF-8");
    assert_reads_as("[\"\\\\\",\"\\\\ud800\\ud83d\\ude00\"]",
                    "[\"\\\\\",\"\\\\ud800\xf0\x9f\x98\x80\"]");
}

static void add_nest(struct text *text, int depth, const char *open, const char *close) {
    text_truncate(text, 0);
    for (int i = 0; i < depth; i++)
        text_add(text, open);
    text_add(text, "0");
    for (int i = 0; i < depth; i++)
        text_add(text, close);
}

static void depth_is_limited(void **unused) {
    (void)unused;
    struct text text = {0};
    add_nest(&text, DATUM_MAX_DEPTH, "{\"#map\":[[1,", "]]}");
    assert_reads_as(text.bytes, text.bytes);
    add_nest(&text, DATUM_MAX_DEPTH + 1, "[", "]");
    assert_refused(text.bytes, "nested");
    add_nest(&text, 100000, "[", "]");
    assert_refused(text.bytes, "nested");
    text_free(&text);
}

static void output_is_always_json(void **unused) {
    (void)unused;
    struct arena arena = {0};
    struct text out = {0};
    struct datum object = datum_empty(DATUM_OBJECT);
    datum_put(&arena, &object, "#set", datum_literal("a\xff\xe2\x82"));
    json_write(&out, &object);
    assert_string_equal(out.bytes, "{\"#map\":[[\"#set\",\"a\\ufffd\\ufffd\\ufffd\"]]}");
    text_free(&out);
    arena_free(&arena);
}

static void a_cut_splits_no_character(void **unused) {
    (void)unused;
    static const int fits[] = {0, 1, 1, 3, 3, 3, 6, 6, 6, 6, 10, 10};
    for (int most = 0; most < (int)COUNT_OF(fits); most++)
        assert_int_equal(utf8_fit("aé€😀", most), fits[most]);
    assert_int_equal(utf8_fit("", 5), 0);
    assert_int_equal(utf8_fit("\x80\x80\x80", 2), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_come_back_as_written),
        cmocka_unit_test(whole_numbers_may_be_spelt_any_way),
        cmocka_unit_test(numerals_scale_exactly),
        cmocka_unit_test(bad_syntax_is_refused),
        cmocka_unit_test(bad_values_are_refused),
        cmocka_unit_test(depth_is_limited),
        cmocka_unit_test(output_is_always_json),
        cmocka_unit_test(a_cut_splits_no_character),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
