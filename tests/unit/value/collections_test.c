/* Random edits of sets, functions and sequences, each repeated on a plain array. */
#include "fixture.h"
#include "value/diff.h"
#include "value/rope.h"

#include <stdio.h>
#include <string.h>

enum { MAX_KEYS = 1400, MAX_LENGTH = 20000 };

/* Keys that ascend with their numbers. Integers come first, so that ranges and sequences occur. */
static value key_for(size_t number, size_t integers) {
    char name[32];
    snprintf(name, sizeof name, number % 2 ? "%05zu" : "%05zu and more", number);
    if (number < integers)
        return I((int64_t)number + 1);
    return number < integers + 300 ? S(name) : TUPLE(I(7), S(name));
}

/* A function, or as its domain a set. An image of 0 is an absent key. */
struct plain {
    size_t keys, integers;
    int images[MAX_KEYS];
};

static value function_for(const struct plain *plain) {
    struct value_list pairs = {0};
    for (size_t i = plain->keys; i--;) {
        if (plain->images[i]) {
            value_list_push(&pairs, key_for(i, plain->integers));
            value_list_push(&pairs, I(plain->images[i]));
        }
    }
    return function_of_pairs(pairs.items, pairs.count / 2);
}

static value set_for(const struct plain *plain) {
    return function_domain(function_for(plain));
}

static struct plain random_plain(size_t keys, size_t integers) {
    struct plain plain = {.keys = keys, .integers = integers};
    size_t one_in = 1 + random_below(1 + random_below(keys));
    size_t start = random_below(2) * random_below(keys), end = start + random_below(keys) + 1;
    for (size_t i = start; i < keys && i < end; i++)
        plain.images[i] = random_below(2 * one_in - 1) ? 0 : 1 + (int)random_below(3);
    return plain;
}

struct expected_diff {
    const struct plain *before, *after;
    bool of_sets;
    size_t at;
};

static bool skip_to_difference(struct expected_diff *diff) {
    for (; diff->at < diff->before->keys; diff->at++) {
        int before = diff->before->images[diff->at], after = diff->after->images[diff->at];
        if (diff->of_sets ? !before != !after : before != after)
            return true;
    }
    return false;
}

static bool check_difference(void *context, value key, value before, value after) {
    struct expected_diff *diff = context;
    assert_true(skip_to_difference(diff));
    assert_same(key, key_for(diff->at, diff->before->integers));
    int was = diff->before->images[diff->at], is = diff->after->images[diff->at++];
    assert_true(value_equal(before, !was ? VALUE_NONE : diff->of_sets ? key : I(was)));
    assert_true(value_equal(after, !is ? VALUE_NONE : diff->of_sets ? key : I(is)));
    return true;
}

static void check_diff(value before, value after, struct expected_diff expected) {
    assert_true(value_diff(before, after, check_difference, &expected));
    assert_false(skip_to_difference(&expected));
    expected.at = 0;
    bool differs = skip_to_difference(&expected);
    assert_int_equal(value_equal(before, after), !differs);
    assert_int_equal(value_hash(before) == value_hash(after), !differs);
}

static void check_contents(value function, const struct plain *plain) {
    struct value_iterator keys = set_iterate(function_domain(function));
    struct value_iterator images = function_iterate_images(function);
    size_t count = 0;
    bool is_sequence = true;
    for (size_t i = 0; i < plain->keys; i++) {
        value key = key_for(i, plain->integers);
        assert_int_equal(function_find(function, key), plain->images[i] ? I(plain->images[i]) : 0);
        assert_int_equal(set_contains(function_domain(function), key), plain->images[i] != 0);
        if (plain->images[i]) {
            assert_true(value_equal(iterator_next(&keys), key));
            assert_int_equal(iterator_next(&images), I(plain->images[i]));
            is_sequence &= i == count && i < plain->integers;
            count++;
        }
    }
    assert_int_equal(iterator_next(&keys), VALUE_NONE);
    assert_int_equal(function_size(function), count);
    assert_int_equal(value_is_sequence(function), is_sequence);
    assert_same(function, function_for(plain));
}

/* Mostly puts while `growing`, and otherwise mostly removes. */
static value edit_function(value function, struct plain *plain, bool growing) {
    size_t at = random_below(plain->keys), choice = random_below(16);
    for (size_t tries = plain->keys; choice > 3 && tries && !plain->images[at] != growing; tries--)
        at = (at + 1) % plain->keys;
    value key = key_for(at, plain->integers);
    int image = 1 + (int)random_below(3);
    if (choice < 3) {
        plain->images[at] = plain->images[at] ? image : 0;
        return function_except(function, key, I(image));
    }
    bool puts = growing == (choice > 3);
    plain->images[at] = puts ? image : 0;
    return puts ? function_put(function, key, I(image)) : function_remove(function, key);
}

static void grow_and_shrink(size_t keys, size_t integers) {
    struct plain plain = {.keys = keys, .integers = integers};
    struct nursery_mark mark = nursery_mark();
    value function = VALUE_EMPTY_SEQUENCE;
    for (size_t round = 0; round < 120; round++) {
        struct plain earlier = plain;
        value before = function;
        for (size_t edits = 1 + random_below(keys / 8 + 1); edits; edits--)
            function = edit_function(function, &plain, round / 40 != 1);
        check_contents(function, &plain);
        check_diff(before, function, (struct expected_diff){&earlier, &plain, .of_sets = false});
        check_diff(function_domain(before), function_domain(function),
                   (struct expected_diff){&earlier, &plain, .of_sets = true});
        function = nursery_carry(mark, function);
    }
}

static void functions_follow_arrays(void **state) {
    (void)state;
    grow_and_shrink(6, 6);
    grow_and_shrink(40, 40);
    grow_and_shrink(40, 10);
    grow_and_shrink(MAX_KEYS, MAX_KEYS);
    grow_and_shrink(MAX_KEYS / 2, 100);
}

static void check_algebra(const struct plain *a, const struct plain *b, value x, value y) {
    struct plain both = *a, either = *a, only = *a;
    bool within = true;
    for (size_t i = 0; i < a->keys; i++) {
        both.images[i] = a->images[i] && b->images[i];
        either.images[i] = a->images[i] ? a->images[i] : b->images[i];
        only.images[i] = a->images[i] && !b->images[i];
        within &= !only.images[i];
    }
    assert_same(set_union(x, y), set_for(&either));
    assert_same(set_intersection(x, y), set_for(&both));
    assert_same(set_difference(x, y), set_for(&only));
    assert_int_equal(set_is_subset(x, y), within);
    assert_same(function_merge(function_for(a), function_for(b)), function_for(&either));
    check_diff(x, y, (struct expected_diff){a, b, .of_sets = true});
}

static value perhaps_as_range(value set) {
    size_t size = set_size(set);
    if (!size || !value_is_int(set_at(set, size - 1)) || random_below(2))
        return set_expand(set);
    value range = set_range(value_as_int(set_at(set, 0)), value_as_int(set_at(set, size - 1)));
    return set_size(range) == size ? range : set;
}

static void set_algebra_follows_arrays(void **state) {
    (void)state;
    struct nursery_mark mark = nursery_mark();
    for (size_t round = 0; round < 1500; round++) {
        size_t keys = 1 + random_below(round % 8 ? 60 : MAX_KEYS);
        size_t integers = round % 3 ? keys : random_below(keys);
        struct plain a = random_plain(keys, integers), b = random_plain(keys, integers);
        value x = perhaps_as_range(set_for(&a)), y = perhaps_as_range(set_for(&b));
        check_algebra(&a, &b, x, y);
        b = a;
        size_t at = random_below(keys);
        b.images[at] = !b.images[at];
        y = (b.images[at] ? set_insert : set_remove)(x, key_for(at, integers));
        check_algebra(&a, &b, x, y);
        nursery_rewind(mark);
    }
}

struct array {
    value items[MAX_LENGTH];
    size_t count;
};

static void array_splice(struct array *array, size_t at, size_t gone, const value *items,
                         size_t count) {
    memmove(array->items + at + count, array->items + at + gone,
            (array->count - at - gone) * sizeof(value));
    for (size_t i = 0; i < count; i++)
        array->items[at + i] = items[i];
    array->count += count - gone;
}

static value edit_one_item(value sequence, struct array *array) {
    value item = I((int64_t)random_below(1000));
    size_t at = random_below(array->count + 1);
    switch (at < array->count ? random_below(5) : 0) {
    case 0:
        array_splice(array, array->count, 0, &item, 1);
        return sequence_append(sequence, item);
    case 1:
        array_splice(array, 0, 1, NULL, 0);
        return sequence_tail(sequence);
    case 2:
        array_splice(array, at, 0, &item, 1);
        return value_of(rope_insert(object_of(sequence), at, item));
    case 3:
        array_splice(array, at, 1, NULL, 0);
        return value_of(rope_remove(object_of(sequence), at));
    default:
        array->items[at] = item;
        return function_except(sequence, I((int64_t)at + 1), item);
    }
}

/* Repeats a stretch, or cuts one out. */
static value edit_stretch(value sequence, struct array *array) {
    size_t count = array->count, start = random_below(count + 1);
    size_t length = random_below(count - start + 1);
    value before = sequence_slice(sequence, 0, start);
    if (random_below(3) && count + length < MAX_LENGTH - 100) {
        array_splice(array, start + length, 0, array->items + start, length);
        return sequence_concat(sequence_slice(sequence, 0, start + length),
                               sequence_slice(sequence, start, count));
    }
    array_splice(array, start, length, NULL, 0);
    return sequence_concat(before, sequence_slice(sequence, start + length, count));
}

static void sequences_follow_arrays(void **state) {
    (void)state;
    static struct array array;
    struct nursery_mark mark = nursery_mark();
    value sequence = VALUE_EMPTY_SEQUENCE;
    size_t longest = 0;
    for (size_t round = 0; round < 600; round++) {
        for (size_t edits = random_below(60); edits; edits--)
            sequence = edit_one_item(sequence, &array);
        sequence = nursery_carry(mark, edit_stretch(sequence, &array));
        assert_int_equal(sequence_length(sequence), array.count);
        struct value_iterator items = sequence_iterate(sequence);
        for (size_t i = 0; i < array.count; i++)
            if (iterator_next(&items) != array.items[i])
                fail_msg("round %zu: item %zu differs", round, i);
        assert_same(sequence, sequence_of(array.items, array.count));
        longest = array.count > longest ? array.count : longest;
    }
    assert_true(longest > MAX_LENGTH / 2);
}

static value random_value(unsigned depth) {
    static const int64_t integers[] = {INT64_MIN, -1, 0, 1, 2, 3, INT64_MAX / 2, INT64_MAX / 2 + 1};
    static const char *const names[] = {"", "a", "ab", "abcdefg", "abcdefgh", "b"};
    value parts[6];
    size_t count = random_below(4), kind = random_below(depth ? 9 : 4);
    const char *name = names[random_below(COUNT_OF(names))];
    for (size_t i = 0; kind >= 4 && i < COUNT_OF(parts); i++)
        parts[i] = random_value(depth - 1);
    switch (kind) {
    case 0:
        return I(integers[random_below(COUNT_OF(integers))]);
    case 1:
        return S(name);
    case 2:
        return value_model(name, strlen(name));
    case 3:
        return value_bool(count % 2);
    case 4:
        return set_of(parts, count);
    case 5:
        return sequence_of(parts, count);
    case 6:
        return function_of_pairs(parts, count);
    case 7:
        return set_range((int64_t)random_below(3), (int64_t)count);
    default:
        return set_subsets(set_of(parts, count));
    }
}

static void the_order_is_total_and_agrees_with_equality_and_hashes(void **state) {
    (void)state;
    value values[600];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        values[i] = random_value(2);
    value set = set_of(memcpy(nursery_alloc(sizeof values), values, sizeof values), 600);
    assert_true(set_size(set) > 150);
    for (size_t i = 0; i < set_size(set); i++)
        for (size_t j = 0; j < set_size(set); j++) {
            value a = set_at(set, i), b = set_at(set, j);
            assert_int_equal(value_compare(a, b) < 0, i < j);
            assert_int_equal(value_equal(a, b), i == j);
            assert_int_equal(value_hash(a) == value_hash(b), i == j);
        }
    for (size_t i = 0; i < COUNT_OF(values); i++)
        assert_true(set_contains(set, values[i]));
}

static void values_survive_archiving_and_renaming(void **state) {
    (void)state;
    value a = value_model("a", 1), b = value_model("abcdefgh", 8), swap = PAIRS(a, b, b, a);
    assert_prints(value_permute(PAIRS(a, SET(a, S("a")), b, TUPLE(b)), swap),
                  "(a :> <<a>> @@ abcdefgh :> {abcdefgh, \"a\"})");
    for (size_t round = 0; round < 1000; round++) {
        value v = random_value(round % 4);
        assert_same(value_permute(value_permute(v, swap), swap), v);
        value kept = nursery_adopt(value_keep(v)), copy;
        archive_and_read_back(&kept, &copy, 1);
        assert_same(nursery_adopt(copy), v);
    }
}

static bool count_visit(void *count, value key, value before, value after) {
    (void)key, (void)before, (void)after;
    ++*(size_t *)count;
    return true;
}

/* Keeping, hashing, comparing and diffing the new version must cost about one path. */
static void check_cost_of_change(value before, value after, size_t differences) {
    uint64_t ticks = value_ticks();
    size_t bytes = value_bytes_held(), visits = 0;
    value kept = value_keep(after);
    assert_in_range(value_bytes_held() - bytes, 1, 4096);
    assert_false(value_equal(before, kept));
    assert_int_not_equal(value_hash(kept), value_hash(before));
    if (differences)
        value_diff(before, kept, count_visit, &visits);
    assert_int_equal(visits, differences);
    assert_in_range(value_ticks() - ticks, 1, 600);
    value_release(kept);
}

static void a_change_costs_what_it_changes(void **state) {
    (void)state;
    enum { COUNT = 100000 };
    value *odd = nursery_values(COUNT);
    for (size_t i = 0; i < COUNT; i++)
        odd[i] = I(2 * (int64_t)i + 1);
    value set = nursery_adopt(value_keep(set_of(odd, COUNT)));
    value map = nursery_adopt(value_keep(function_of(set, odd)));
    value queue = nursery_adopt(value_keep(sequence_of(odd, COUNT)));
    value_hash(TUPLE(set, map, queue));
    check_cost_of_change(set, set_union(SET(I(5000)), set), 1);
    check_cost_of_change(set, set_difference(set, SET(I(5001))), 1);
    check_cost_of_change(map, function_except(map, I(5001), I(0)), 1);
    check_cost_of_change(map, function_merge(map, PAIRS(I(5000), I(0))), 1);
    check_cost_of_change(map, function_remove(map, I(5001)), 1);
    check_cost_of_change(queue, function_except(queue, I(5000), I(0)), 1);
    check_cost_of_change(queue, sequence_append(queue, I(0)), 1);
    check_cost_of_change(queue, sequence_tail(queue), 0);
    uint64_t ticks = value_ticks();
    assert_int_equal(sequence_common_run(queue, 1, sequence_tail(queue), 0), COUNT - 1);
    assert_true(set_is_subset(set, set_insert(set, I(5000))));
    assert_prints(set_difference(set_insert(set, I(5000)), set), "{5000}");
    assert_in_range(value_ticks() - ticks, 1, 600);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        VALUE_TEST(functions_follow_arrays),
        VALUE_TEST(set_algebra_follows_arrays),
        VALUE_TEST(sequences_follow_arrays),
        VALUE_TEST(the_order_is_total_and_agrees_with_equality_and_hashes),
        VALUE_TEST(values_survive_archiving_and_renaming),
        VALUE_TEST(a_change_costs_what_it_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
