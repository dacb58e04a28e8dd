/* FiniteSets, Folds, FiniteSetsExt and Functions. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

NATIVE(is_finite) {
    if (!set_is_finite(args[0]) && !set_is_infinite(args[0]))
        value_fail(FAILURE_INFINITE, "cannot tell whether %s is finite", value_brief(args[0]));
    return value_bool(set_is_finite(args[0]));
}

NATIVE(cardinality) {
    return count_value(set_size(args[0]));
}

static const struct native finite_sets_natives[] = {
    {"IsFiniteSet", "0", .apply = is_finite},
    {"Cardinality", "0", .apply = cardinality},
};

const struct library_module finite_sets_module = MODULE("FiniteSets", finite_sets_natives, NULL);

/* The member chosen first is combined last. */
NATIVE(map_then_fold) {
    value op = args[0], result = args[1], map = args[2], choose = args[3];
    value rest = set_expand(args[4]);
    size_t count = set_size(rest);
    value *chosen = nursery_values(count);
    for (size_t i = 0; i < count; i++) {
        chosen[i] = eval_apply(evaluator, choose, &rest);
        if (!set_contains(rest, chosen[i]))
            value_fail(FAILURE_DOMAIN, "the fold chose %s, which is not in %s",
                       value_brief(chosen[i]), value_brief(rest));
        rest = set_remove(rest, chosen[i]);
    }
    struct fold fold = fold_begin();
    while (count--) {
        value image = eval_apply(evaluator, map, &chosen[count]);
        result = fold_turn(&fold, apply_to_pair(evaluator, op, image, result));
    }
    return result;
}

static const struct native folds_natives[] = {{"MapThenFoldSet", "20110", .apply = map_then_fold}};

const struct library_module folds_module = MODULE("Folds", folds_natives, NULL);

static value fold_items(struct evaluator *evaluator, value op, value result,
                        struct value_iterator items) {
    struct fold fold = fold_begin();
    for (value item; (item = iterator_next(&items));)
        result = fold_turn(&fold, apply_to_pair(evaluator, op, item, result));
    return result;
}

NATIVE(fold_set) {
    return fold_items(evaluator, args[0], args[1], set_iterate(args[2]));
}

NATIVE(quantify) {
    size_t count = 0;
    struct value_iterator members = set_iterate(args[0]);
    struct nursery_mark mark = nursery_mark();
    for (value member; (member = iterator_next(&members)); nursery_rewind(mark))
        count += holds_for(evaluator, args[1], member);
    return count_value(count);
}

/* Integers stand together in the order, so the two ends show whether all members are integers. */
static value extreme(value set, bool greatest) {
    if (set_is_empty(set))
        value_fail(FAILURE_DOMAIN, "%s is applied to the empty set", greatest ? "Max" : "Min");
    set = value_settle(set);
    int64_t least = value_as_int(set_at(set, 0));
    int64_t most = value_as_int(set_at(set, set_size(set) - 1));
    return value_int(greatest ? most : least);
}

NATIVE(maximum) {
    return extreme(args[0], true);
}

NATIVE(minimum) {
    return extreme(args[0], false);
}

/* Moves ascending picks from 0..count-1 to the next choice; false after the last. */
static bool next_choice(size_t *picks, size_t wanted, size_t count) {
    size_t at = wanted;
    while (at && picks[at - 1] == count - wanted + at - 1)
        at--;
    if (!at)
        return false;
    for (picks[at - 1]++; at < wanted; at++)
        picks[at] = picks[at - 1] + 1;
    return true;
}

static void check_choices(size_t wanted, value set) {
    size_t count = set_size(set), ways = 1;
    for (size_t i = 0; i < wanted && i < count - wanted; i++) {
        ways = ways * (count - i) / (i + 1);
        if (ways > SET_MAX_BUILT)
            value_fail(FAILURE_TOO_LARGE, "kSubset(%zu, %s) is too large to build", wanted,
                       value_brief(set));
    }
}

NATIVE(subsets_of_size) {
    value set = set_expand(args[1]);
    size_t wanted = (size_t)value_as_int(args[0]), count = set_size(set);
    if (wanted > count)
        return VALUE_EMPTY_SET;
    check_choices(wanted, set);
    size_t *picks = nursery_alloc(wanted * sizeof *picks);
    value *members = nursery_values(wanted);
    for (size_t i = 0; i < wanted; i++)
        picks[i] = i;
    struct value_list subsets = {0};
    do {
        value_spend(wanted);
        for (size_t i = 0; i < wanted; i++)
            members[i] = set_at(set, picks[i]);
        value_list_push(&subsets, set_of_sorted(members, wanted));
    } while (next_choice(picks, wanted, count));
    return set_of_sorted(subsets.items, subsets.count);
}

static const struct native finite_sets_ext_natives[] = {
    {"FoldSet", "200", .apply = fold_set},
    {"Quantify", "01", .apply = quantify},
    {"Max", "0", .apply = maximum},
    {"Min", "0", .apply = minimum},
    {"kSubset", "00", .apply = subsets_of_size},
};

const struct library_module finite_sets_ext_module =
    MODULE("FiniteSetsExt", finite_sets_ext_natives, FiniteSetsExt_text);

NATIVE(range) {
    struct value_list images = {0};
    struct value_iterator iterator = function_iterate_images(args[0]);
    for (value image; (image = iterator_next(&iterator));)
        value_list_push(&images, image);
    return set_of(images.items, images.count);
}

NATIVE(is_injective) {
    return value_bool(set_size(range(evaluator, args)) == function_size(args[0]));
}

NATIVE(anti_function) {
    struct value_list pairs = {0};
    struct value_iterator keys = set_iterate(function_domain(args[0]));
    struct value_iterator images = function_iterate_images(args[0]);
    for (value key; (key = iterator_next(&keys));) {
        value_list_push(&pairs, iterator_next(&images));
        value_list_push(&pairs, key);
    }
    return function_of_pairs(pairs.items, pairs.count / 2);
}

NATIVE(fold_function) {
    return fold_items(evaluator, args[0], args[1], function_iterate_images(args[2]));
}

NATIVE(fold_function_on_set) {
    if (!value_is_function(args[2]))
        value_fail_kind("a function", args[2]);
    value result = args[1];
    struct value_iterator keys = set_iterate(args[3]);
    struct fold fold = fold_begin();
    for (value key; (key = iterator_next(&keys));) {
        value image = function_apply(args[2], key);
        result = fold_turn(&fold, apply_to_pair(evaluator, args[0], image, result));
    }
    return result;
}

static const struct native functions_natives[] = {
    {"Range", "0", .apply = range},
    {"IsInjective", "0", .apply = is_injective},
    {"AntiFunction", "0", .apply = anti_function},
    {"FoldFunction", "200", .apply = fold_function},
    {"FoldFunctionOnSet", "2000", .apply = fold_function_on_set},
};

const struct library_module functions_module =
    MODULE("Functions", functions_natives, Functions_text);
