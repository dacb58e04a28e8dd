/* Bags and BagsExt. A bag is a function from its members to how often each occurs. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

static int64_t copies_in(value bag, value member) {
    value copies = function_find(bag, member);
    return copies ? value_as_int(copies) : 0;
}

static value with_more(value bag, value member, int64_t more) {
    return function_put(bag, member, value_int(checked_sum(copies_in(bag, member), more)));
}

static value with_fewer(value bag, value member, int64_t fewer) {
    int64_t copies = copies_in(bag, member);
    if (copies <= fewer)
        return function_remove(bag, member);
    return function_except(bag, member, value_int(checked_sum(copies, checked_sum(~fewer, 1))));
}

/* Changes the bag by each member of `other`, so that the cost follows the size of that one. */
static value change_by(value bag, value other, value (*change)(value, value, int64_t)) {
    if (!value_is_function(bag))
        value_fail_kind("a bag", bag);
    struct value_iterator members = set_iterate(function_domain(other));
    struct value_iterator counts = function_iterate_images(other);
    struct fold fold = fold_begin();
    for (value member; (member = iterator_next(&members));)
        bag = fold_turn(&fold, change(bag, member, value_as_int(iterator_next(&counts))));
    return bag;
}

NATIVE(bag_sum) {
    bool first_is_larger = function_size(args[0]) >= function_size(args[1]);
    return change_by(args[!first_is_larger], args[first_is_larger], with_more);
}

NATIVE(bag_difference) {
    return change_by(args[0], args[1], with_fewer);
}

NATIVE(bag_union) {
    value sum = VALUE_EMPTY_SEQUENCE;
    struct value_iterator bags = set_iterate(args[0]);
    for (value bag; (bag = iterator_next(&bags));)
        sum = change_by(sum, bag, with_more);
    return sum;
}

NATIVE(bag_of_all) {
    value images = VALUE_EMPTY_SEQUENCE;
    struct value_iterator members = set_iterate(function_domain(args[1]));
    struct fold fold = fold_begin();
    for (value member; (member = iterator_next(&members));) {
        value image = eval_apply(evaluator, args[0], &member);
        images = fold_turn(&fold, with_more(images, image, copies_in(args[1], member)));
    }
    return images;
}

NATIVE(bag_cardinality) {
    int64_t total = 0;
    struct value_iterator counts = function_iterate_images(args[0]);
    for (value count; (count = iterator_next(&counts));)
        total = checked_sum(total, value_as_int(count));
    return value_int(total);
}

NATIVE(copies_of) {
    return value_int(copies_in(args[1], args[0]));
}

NATIVE(sub_bags) {
    value choices = args[0];
    struct value_iterator members = set_iterate(function_domain(args[0])), all = members;
    for (value member; (member = iterator_next(&members));)
        choices = function_except(choices, member, set_range(0, copies_in(args[0], member)));
    struct value_list bags = {0};
    struct value_iterator picks = set_iterate(set_expand(set_product(choices)));
    for (value bag; (bag = iterator_next(&picks));) {
        members = all;
        for (value member; (member = iterator_next(&members));)
            bag = with_fewer(bag, member, 0);
        value_list_push(&bags, bag);
    }
    return set_of(bags.items, bags.count);
}

static const struct native bags_natives[] = {
    {"\\oplus", "00", .apply = bag_sum},
    {"\\ominus", "00", .apply = bag_difference},
    {"BagUnion", "0", .apply = bag_union},
    {"BagOfAll", "10", .apply = bag_of_all},
    {"BagCardinality", "0", .apply = bag_cardinality},
    {"CopiesIn", "00", .apply = copies_of},
    {"SubBag", "0", .apply = sub_bags},
};

const struct library_module bags_module = MODULE("Bags", bags_natives, Bags_text);

NATIVE(bag_add) {
    return with_more(args[0], args[1], 1);
}

NATIVE(bag_remove) {
    return with_fewer(args[0], args[1], 1);
}

NATIVE(bag_remove_all) {
    return function_remove(args[0], args[1]);
}

NATIVE(fold_bag) {
    value result = args[1];
    struct value_iterator members = set_iterate(set_expand(function_domain(args[2])));
    struct fold fold = fold_begin();
    for (value member; (member = iterator_next(&members));) {
        int64_t copies = copies_in(args[2], member);
        if (copies < 1)
            value_fail_kind("a bag, whose counts are positive", args[2]);
        while (copies--)
            result = fold_turn(&fold, apply_to_pair(evaluator, args[0], result, member));
    }
    return result;
}

static const struct native bags_ext_natives[] = {
    {"BagAdd", "00", .apply = bag_add},
    {"BagRemove", "00", .apply = bag_remove},
    {"BagRemoveAll", "00", .apply = bag_remove_all},
    {"FoldBag", "200", .apply = fold_bag},
};

const struct library_module bags_ext_module = MODULE("BagsExt", bags_ext_natives, BagsExt_text);
