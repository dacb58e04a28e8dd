/* Values as text and as datums. */
#include "fixture.h"

static void values_print_as_tla(void **state) {
    (void)state;
    assert_prints(SET(S("b"), I(INT64_MIN), VALUE_TRUE, value_model("m", 1), TUPLE(I(1))),
                  "{m, TRUE, -9223372036854775808, \"b\", <<1>>}");
    assert_prints(PAIRS(I(2), S("b"), I(1), S("a")), "<<\"a\", \"b\">>");
    assert_prints(PAIRS(I(0), set_range(1, 2), I(1), I(3)), "(0 :> (1..2) @@ 1 :> 3)");
    assert_prints(set_product(PAIRS(S("a"), set_product(TUPLE(set_integers(), set_range(1, 2))))),
                  "[a: Int \\X (1..2)]");
    assert_prints(value_string("\"\\\n\033\0\xc2\x9b\xc3\xa9", 9),
                  "\"\\\"\\\\\\n\\u001b\\u0000\\u009b\xc3\xa9\"");
}

static void long_values_are_abridged(void **state) {
    (void)state;
    struct text text = {0};
    value_print(&text, TUPLE(set_expand(set_range(1, 100000)), I(0)), 12);
    assert_string_equal(text.bytes, "<<{1, 2, 3, ...}, ...>>");
    text_free(&text);
}

static void assert_datum(value v, size_t limit, enum datum_kind kind, const char *expected) {
    struct arena arena = {0};
    struct text text = {0};
    struct datum datum = value_to_datum(&arena, v, limit);
    datum_print(&text, &datum);
    assert_int_equal(datum.kind, kind);
    assert_string_equal(text.bytes, expected);
    text_free(&text);
    arena_free(&arena);
}

static void values_become_datums(void **state) {
    (void)state;
    assert_datum(set_range(1, 5), 2, DATUM_SET, "{1, 2, \"...\"}");
    assert_datum(TUPLE(value_model("m", 1), set_naturals()), 9, DATUM_ARRAY, "<<\"m\", \"Nat\">>");
    assert_datum(PAIRS(S("a"), VALUE_TRUE), 9, DATUM_OBJECT, "[a |-> TRUE]");
    assert_datum(PAIRS(S("#set"), I(1)), 9, DATUM_MAP, "(\"#set\" :> 1)");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        VALUE_TEST(values_print_as_tla),
        VALUE_TEST(long_values_are_abridged),
        VALUE_TEST(values_become_datums),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
