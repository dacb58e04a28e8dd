/* Lazy sets and functions. */
#include "fixture.h"

static value is_even(void *context, value captured, value member) {
    (void)context, (void)captured;
    return value_bool(value_as_int(member) % 2 == 0);
}

static value plus_captured(void *context, value captured, value argument) {
    (void)context;
    return I(value_as_int(argument) + value_as_int(captured));
}

static value evens(void) {
    return set_filter(set_naturals(), (struct value_rule){.apply = is_even});
}

static value size_of(value set) {
    return I((int64_t)set_size(set));
}

static value first_of(value set) {
    struct value_iterator members = set_iterate(set);
    return iterator_next(&members);
}

static value pair_is_equal(value pair) {
    return value_bool(value_equal(sequence_at(pair, 0), sequence_at(pair, 1)));
}

static void members_come_in_order(void **state) {
    (void)state;
    assert_prints(set_expand(set_subsets(set_range(1, 3))),
                  "{{}, {1}, {2}, {3}, {1, 2}, {1, 3}, {2, 3}, {1, 2, 3}}");
    assert_prints(set_expand(set_functions(set_range(1, 2), set_range(0, 1))),
                  "{<<0, 0>>, <<0, 1>>, <<1, 0>>, <<1, 1>>}");
    assert_prints(set_expand(set_product(PAIRS(S("b"), set_booleans(), S("a"), SET(I(1))))),
                  "{[a |-> 1, b |-> FALSE], [a |-> 1, b |-> TRUE]}");
    assert_prints(set_at(set_subsets(set_range(1, 62)), 63), "{1, 2}");
    assert_same(set_at(set_subsets(set_range(1, 62)), ((size_t)1 << 62) - 1), set_range(1, 62));
    assert_same(set_at(set_subsets(set_range(1, 61)), (size_t)1 << 60), set_range(1, 31));
}

static value random_set(unsigned depth) {
    if (!depth)
        return random_below(3) ? set_range((int64_t)random_below(3), (int64_t)random_below(4))
                               : SET(S("a"), I((int64_t)random_below(3)));
    value a = random_set(depth - 1), b = random_set(random_below(depth));
    value choices[] = {set_subsets(a),  set_functions(b, a),    set_product(TUPLE(a, b)),
                       set_union(a, b), set_intersection(a, b), set_difference(a, b)};
    value set = choices[random_below(COUNT_OF(choices))];
    return set_size_bound(set) <= 1100 ? set : a;
}

static void descriptions_agree_with_their_members(void **state) {
    (void)state;
    struct nursery_mark mark = nursery_mark();
    for (size_t round = 0; round < 800; round++) {
        value set = random_set(3), other = random_set(3), previous = VALUE_NONE;
        value listed = set_expand(set), other_listed = set_expand(other);
        if (round % 2)
            set = nursery_adopt(value_keep(set));
        size_t count = 0, shared = 0;
        struct value_iterator members = set_iterate(set);
        for (value member; (member = iterator_next(&members)); previous = member, count++) {
            assert_true(!previous || value_compare(previous, member) < 0);
            assert_true(set_contains(set, member));
            assert_int_equal(set_contains(other, member), set_contains(other_listed, member));
            shared += set_contains(other, member);
        }
        assert_int_equal(set_size(set), count);
        assert_int_equal(set_is_empty(set), !count);
        assert_true(set_size_bound(set) >= count);
        assert_int_equal(set_is_subset(set, other), shared == count);
        assert_int_equal(value_compare(set, other) < 0, value_compare(listed, other_listed) < 0);
        assert_same(set, listed);
        nursery_rewind(mark);
    }
}

static void membership_never_enumerates(void **state) {
    (void)state;
    value huge = set_functions(set_range(1, 3), set_subsets(set_range(1, INT64_MAX)));
    value either = set_union(huge, set_sequences(set_strings()));
    uint64_t ticks = value_ticks();
    assert_true(set_contains(either, TUPLE(SET(I(4)), VALUE_EMPTY_SET, set_range(9, 1L << 50))));
    assert_true(set_contains(either, TUPLE(S("a"))));
    assert_false(set_contains(either, TUPLE(SET(I(0)), VALUE_EMPTY_SET, VALUE_EMPTY_SET)));
    assert_false(set_contains(either, I(1)));
    assert_true(set_contains(set_difference(evens(), SET(I(2))), I(4)));
    assert_false(set_contains(set_difference(evens(), SET(I(2))), I(2)));
    assert_false(set_contains(evens(), I(-2)));
    assert_true(set_is_subset(set_sequences(set_naturals()), set_sequences(set_integers())));
    assert_false(set_is_subset(set_integers(), set_naturals()));
    assert_true(set_is_subset(evens(), set_naturals()));
    assert_in_range(value_ticks() - ticks, 1, 100);
    assert_prints(set_intersection(evens(), set_range(-2, 5)), "{0, 2, 4}");
    assert_prints(either, "[1..3 -> SUBSET (1..9223372036854775807)] \\cup Seq(STRING)");
}

static void membership_after_a_change_costs_what_changed(void **state) {
    (void)state;
    value messages = set_product(TUPLE(set_naturals(), set_strings()));
    value queues = set_sequences(messages), queue = VALUE_EMPTY_SEQUENCE;
    value others = set_sequences(set_product(TUPLE(set_range(0, 9000), set_strings())));
    struct nursery_mark mark = nursery_mark();
    uint64_t ticks = value_ticks();
    for (int64_t i = 0; i < 10000; i++) {
        queue = sequence_append(i % 4 == 3 ? sequence_tail(queue) : queue, TUPLE(I(i), S("x")));
        assert_true(set_contains(queues, queue));
        queue = nursery_carry(mark, queue);
    }
    assert_in_range(value_ticks() - ticks, 1, 10000 * 200);
    for (size_t i = 0; i < 200; i++) {
        value at = I(1 + (int64_t)random_below(sequence_length(queue)));
        value spoilt = function_except(queue, at, TUPLE(I(-1), S("x")));
        assert_false(set_contains(queues, spoilt));
        assert_false(set_contains(queues, sequence_append(spoilt, TUPLE(I(1), S("x")))));
        assert_true(set_contains(queues, function_except(spoilt, at, TUPLE(I(1), S("x")))));
    }
    assert_false(set_contains(others, queue));
    assert_true(set_contains(others, sequence_slice(queue, 0, 5000)));
}

static void empty_parts_are_seen(void **state) {
    (void)state;
    assert_prints(set_sequences(VALUE_EMPTY_SET), "{<<>>}");
    assert_prints(set_functions(VALUE_EMPTY_SET, set_naturals()), "{<<>>}");
    assert_prints(set_functions(set_naturals(), VALUE_EMPTY_SET), "{}");
    assert_prints(set_product(TUPLE(set_naturals(), VALUE_EMPTY_SET)), "{}");
}

static void what_cannot_be_enumerated_is_an_error(void **state) {
    (void)state;
    assert_fails(first_of, set_naturals(), FAILURE_INFINITE, "cannot enumerate Nat");
    assert_fails(size_of, evens(), FAILURE_INFINITE, "not known to be finite");
    assert_fails(first_of, set_subsets(set_range(1, 40)), FAILURE_TOO_LARGE, "1099511627776");
    assert_fails(size_of, set_subsets(set_range(1, 64)), FAILURE_TOO_LARGE, "SUBSET (1..64)");
    assert_fails(size_of, set_range(INT64_MIN, INT64_MAX), FAILURE_TOO_LARGE, "too large");
    assert_fails(set_expand, set_range(0, SET_MAX_BUILT), FAILURE_TOO_LARGE, "too large");
    assert_int_equal(set_size(set_subsets(set_range(1, 40))), (size_t)1 << 40);
}

static void equality_of_infinite_sets_is_never_guessed(void **state) {
    (void)state;
    assert_same(set_sequences(set_naturals()), set_sequences(set_naturals()));
    assert_same(evens(), evens());
    value whole = TUPLE(set_naturals()), alike = TUPLE(set_difference(set_naturals(), SET(I(-1))));
    assert_int_not_equal(value_hash(whole), value_hash(alike));
    assert_fails(pair_is_equal, TUPLE(whole, alike), FAILURE_INFINITE, "cannot tell");
    assert_same(set_range(INT64_MIN, INT64_MAX), set_range(INT64_MIN, INT64_MAX));
    assert_false(value_equal(set_naturals(), set_integers()));
    assert_false(value_equal(set_naturals(), VALUE_EMPTY_SET));
    value pairs = set_product(TUPLE(set_naturals(), set_naturals()));
    assert_fails(pair_is_equal, TUPLE(pairs, set_functions(set_range(1, 2), set_naturals())),
                 FAILURE_INFINITE, "cannot tell");
}

static void descriptions_do_not_pile_up(void **state) {
    (void)state;
    value set = set_range(1, 1000);
    for (int64_t i = 1; i <= 2 * VALUE_MAX_DEPTH; i++)
        set = set_insert(set, I(-2 * i));
    assert_int_equal(set_size(set), 1000 + 2 * VALUE_MAX_DEPTH);
}

static void a_lazy_function_is_applied_and_changed(void **state) {
    (void)state;
    struct value_rule rule = {.apply = plus_captured, .captured = I(10)};
    value function = function_lazy(set_naturals(), rule);
    value changed = function_except(function, I(3), I(0));
    assert_int_equal(function_apply(changed, I(3)), I(0));
    assert_int_equal(function_apply(changed, I(4)), I(14));
    assert_int_equal(function_find(changed, I(-1)), VALUE_NONE);
    assert_false(value_equal(function, changed));
    assert_int_not_equal(value_hash(function), value_hash(changed));
    assert_true(value_equal(function, function_except(changed, I(3), I(13))));
    assert_int_equal(function_apply(function_merge(PAIRS(I(-1), I(5)), changed), I(-1)), I(5));
    assert_same(function_lazy(set_range(1, 2), rule), TUPLE(I(11), I(12)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        VALUE_TEST(members_come_in_order),
        VALUE_TEST(descriptions_agree_with_their_members),
        VALUE_TEST(membership_never_enumerates),
        VALUE_TEST(membership_after_a_change_costs_what_changed),
        VALUE_TEST(empty_parts_are_seen),
        VALUE_TEST(what_cannot_be_enumerated_is_an_error),
        VALUE_TEST(equality_of_infinite_sets_is_never_guessed),
        VALUE_TEST(descriptions_do_not_pile_up),
        VALUE_TEST(a_lazy_function_is_applied_and_changed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
