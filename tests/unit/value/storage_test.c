/* Keeping and releasing, failures and limits. */
#include "base/hash.h"
#include "fixture.h"
#include "value/archive.h"

#include <string.h>

static void a_kept_value_outlives_the_nursery(void **state) {
    (void)state;
    value kept = value_keep(PAIRS(S("a long field"), SET(I(INT64_MAX), set_range(1, 2))));
    nursery_free();
    assert_prints(kept, "(\"a long field\" :> {9223372036854775807, 1..2})");
    assert_int_equal(value_keep(kept), kept);
    value_release(kept);
    value_release(kept);
}

static void keeping_preserves_sharing(void **state) {
    (void)state;
    value doubled = S("a shared string");
    for (int i = 0; i < 100; i++)
        doubled = TUPLE(doubled, doubled);
    size_t before = value_bytes_held();
    value kept = value_keep(doubled);
    assert_in_range(value_bytes_held() - before, 100, 100 * 64);
    value_release(kept);
}

static void a_carried_queue_takes_flat_memory(void **state) {
    (void)state;
    struct nursery_mark mark = nursery_mark();
    value queue = VALUE_EMPTY_SEQUENCE;
    size_t settled = 0;
    for (int64_t i = 0; i < 20000; i++) {
        queue = sequence_append(i < 1000 ? queue : sequence_tail(queue), TUPLE(I(i)));
        queue = nursery_carry(mark, queue);
        settled = i == 2000 ? value_bytes_held() : settled;
    }
    assert_prints(sequence_at(queue, 0), "<<19000>>");
    assert_in_range(value_bytes_held(), 1, settled + settled / 10);
}

static value hash_of(value v) {
    return I((int64_t)value_hash(v));
}

static value halves_compared(value pair) {
    return I(value_compare(sequence_at(pair, 0), sequence_at(pair, 1)));
}

static value nested(size_t depth) {
    value v = I(0);
    while (depth--)
        v = TUPLE(v);
    return v;
}

static void depth_never_overflows_the_stack(void **state) {
    (void)state;
    value deep = nursery_adopt(value_keep(nested(300000)));
    assert_fails(hash_of, deep, FAILURE_TOO_DEEP, "nested too deeply");
    assert_fails(halves_compared, TUPLE(deep, nested(5000)), FAILURE_TOO_DEEP, "nested");
    value copy;
    archive_and_read_back(&deep, &copy, 1);
    deep = nursery_adopt(copy);
    struct text text = {0};
    value_print(&text, deep, VALUE_UNABRIDGED);
    assert_non_null(strstr(text.bytes, "<<...>>"));
    text_free(&text);
    assert_same(nested(VALUE_MAX_DEPTH), nested(VALUE_MAX_DEPTH));
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void limits_cut_one_long_operation_short(void **state) {
    (void)state;
    value large = set_subsets(set_range(1, 22));
    uint64_t start = value_ticks();
    value_set_limits((struct value_limits){.ticks = start + 5000});
    assert_fails(set_expand, large, FAILURE_TICKS, "effort");
    assert_in_range(value_ticks() - start, 5001, 5100);
    value_set_limits((struct value_limits){.interrupted = always});
    assert_fails(set_expand, large, FAILURE_INTERRUPTED, "interrupted");
    nursery_free();
    value_set_limits((struct value_limits){.bytes = 1 << 20});
    assert_fails(set_expand, set_subsets(set_range(1, 16)), FAILURE_MEMORY, "1048576 bytes");
    assert_in_range(value_bytes_held(), 1, 1 << 21);
    value_set_limits((struct value_limits){0});
}

static void name_the_place(void *place, struct failure *failure) {
    error_prefix(&failure->error, "%s: ", (const char *)place);
}

static void take_tail_of_nothing(void *context) {
    (void)context;
    sequence_tail(VALUE_EMPTY_SEQUENCE);
}

static void pass_it_on(void *context) {
    (void)context;
    if (!value_try(take_tail_of_nothing, name_the_place, "inner"))
        value_fail_again();
}

static void each_trap_decorates_a_failure(void **state) {
    (void)state;
    assert_false(value_try(pass_it_on, name_the_place, "outer"));
    assert_string_equal(value_failure()->error.message,
                        "outer: inner: Tail is applied to the empty sequence");
}

static value third_of(value function) {
    return function_apply(function, I(3));
}

static void failures_show_the_value(void **state) {
    (void)state;
    assert_fails(third_of, TUPLE(I(5)), FAILURE_DOMAIN, "3 is outside the domain 1..1");
    assert_fails(third_of, PAIRS(I(0), I(0)), FAILURE_DOMAIN, "which is {0}");
    assert_fails(third_of, SET(I(5)), FAILURE_KIND, "expected a function, but found a set: {5}");
    assert_fails(sequence_tail, PAIRS(S("a"), I(1)), FAILURE_KIND, "found a record: [a |-> 1]");
}

static void archived_versions_stay_shared(void **state) {
    (void)state;
    enum { VERSIONS = 100, KEYS = 20000 };
    value *zeros = nursery_values(KEYS), versions[VERSIONS], copies[VERSIONS];
    for (size_t i = 0; i < KEYS; i++)
        zeros[i] = I(0);
    value map = function_of(set_range(0, KEYS - 1), zeros);
    for (size_t i = 0; i < VERSIONS; i++)
        map = versions[i] =
            nursery_adopt(value_keep(function_except(map, I((int64_t)random_below(KEYS)), I(1))));
    assert_in_range(archive_and_read_back(versions, copies, VERSIONS), KEYS, 3 * KEYS);
    for (size_t i = 0; i < VERSIONS; i++)
        assert_same(nursery_adopt(copies[i]), versions[i]);
}

static void code_is_not_archived(void **state) {
    (void)state;
    value kept = value_keep(TUPLE(function_lazy(set_naturals(), (struct value_rule){0})));
    struct archive archive = {0};
    value_archive(&archive, &kept);
    assert_true(archive.overrun);
    archive_free(&archive);
    value_release(kept);
}

/* If this fails, the checkpoint needs a new version. */
static void stored_bytes_keep_their_meaning(void **state) {
    (void)state;
    value map = PAIRS(I(0), VALUE_TRUE);
    for (int64_t key = 2; key < 1000; key++)
        map = function_put(map, I(key), I(key));
    value kept = value_keep(TUPLE(map, PAIRS(S("a long field"), value_model("m", 1)), I(INT64_MAX),
                                  set_subsets(set_range(1, 3)), VALUE_EMPTY_SET));
    struct archive archive = {0};
    value_archive(&archive, &kept);
    assert_int_equal(hash_bytes(archive.written.bytes, archive.written.length), 0x70213f6d1b6c57a7);
    archive_free(&archive);
    value_release(kept);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        VALUE_TEST(a_kept_value_outlives_the_nursery),
        VALUE_TEST(keeping_preserves_sharing),
        VALUE_TEST(a_carried_queue_takes_flat_memory),
        VALUE_TEST(depth_never_overflows_the_stack),
        VALUE_TEST(limits_cut_one_long_operation_short),
        VALUE_TEST(each_trap_decorates_a_failure),
        VALUE_TEST(failures_show_the_value),
        VALUE_TEST(archived_versions_stay_shared),
        VALUE_TEST(code_is_not_archived),
        VALUE_TEST(stored_bytes_keep_their_meaning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
