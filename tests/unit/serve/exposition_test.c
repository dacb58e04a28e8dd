#include "serve/exposition.h"
#include "testing.h"

static void expect(peak_list *peaks, uint64_t first, uint64_t second, const char *expected) {
    struct text out = {0};
    struct exposition exposition = {.out = &out, .peaks = peaks};
    expose_family(&exposition, "a_total", "A.");
    expose_label(&exposition, "x", "\\in \"S\"\n");
    expose_count(&exposition, first);
    expose_label(&exposition, "x", "");
    expose_label(&exposition, "y", "2");
    expose_count(&exposition, second);
    expose_family(&exposition, "b_seconds", "B.");
    expose_billionths(&exposition, (int64_t)first * MILLISECOND);
    assert_string_equal(out.bytes, expected);
    text_free(&out);
}

static void a_counter_never_falls_but_a_gauge_does(void **state) {
    (void)state;
    peak_list peaks = {0};
    expect(&peaks, 1005, 1,
           "# HELP a_total A.\n# TYPE a_total counter\n"
           "a_total{x=\"\\\\in \\\"S\\\"\\n\"} 1005\na_total{x=\"\",y=\"2\"} 1\n"
           "# HELP b_seconds B.\n# TYPE b_seconds gauge\nb_seconds 1.005000000\n");
    expect(&peaks, 4, 2,
           "# HELP a_total A.\n# TYPE a_total counter\n"
           "a_total{x=\"\\\\in \\\"S\\\"\\n\"} 1005\na_total{x=\"\",y=\"2\"} 2\n"
           "# HELP b_seconds B.\n# TYPE b_seconds gauge\nb_seconds 0.004000000\n");
    vector_free(&peaks);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_counter_never_falls_but_a_gauge_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
