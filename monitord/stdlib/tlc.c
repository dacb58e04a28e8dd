/* TLC and TLCExt. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

/* Up to here sorting inserts item by item, as TLC does, so even a partial order gives its result.
 */
enum { INSERTION_SORT_MAX = 32, MAX_PERMUTED = 10, PRINT_LIMIT = 1 << 20 };

static void print_line(struct evaluator *evaluator, const value *values, size_t count) {
    const struct host *host = eval_host(evaluator);
    if (!host->print)
        return;
    struct text line = {0};
    for (size_t i = 0; i < count; i++) {
        text_add(&line, i ? "  " : "");
        value_print(&line, values[i], PRINT_LIMIT);
    }
    host->print(host->context, text_string(&line));
    text_free(&line);
}

NATIVE(print_and_give) {
    print_line(evaluator, args, 2);
    return args[1];
}

NATIVE(print_true) {
    print_line(evaluator, args, 1);
    return VALUE_TRUE;
}

NATIVE(assertion) {
    if (!value_as_bool(args[0]))
        value_fail(FAILURE_MODEL, "Assert failed: %s",
                   value_brief(eval_apply(evaluator, args[1], NULL)));
    return VALUE_TRUE;
}

/* A name goes to the model checker first. Any other integer or string is a register. */
static value register_key(value key) {
    if (!value_is_int(key) && !value_is_string(key))
        value_fail_kind("an integer or a string", key);
    return key;
}

/* TLC reads "-Dname" as a Java property, and gives the key back if that is not set. Models ask for
 * the one that enables \cdot. */
static value java_property(value key) {
    const char *name = value_is_string(key) ? string_bytes(key, NULL) : "";
    if (strncmp(name, "-D", 2) != 0)
        return VALUE_NONE;
    return strcmp(name, "-Dtlc2.tool.impl.Tool.cdot") ? key : value_cstring("true");
}

static value look_up(struct evaluator *evaluator, value key) {
    value property = java_property(key);
    if (property)
        return property;
    const struct eval_checker *checker = eval_checker(evaluator);
    value found = value_is_string(key) && checker->get
                      ? checker->get(checker->context, string_bytes(key, NULL))
                      : VALUE_NONE;
    if (found)
        return found;
    /* A later TLCSet may release what is stored while this is still in use. */
    return nursery_adopt(value_keep(eval_recall(evaluator, register_key(key))));
}

NATIVE(get) {
    value found = look_up(evaluator, args[0]);
    if (!found)
        value_fail(FAILURE_MODEL, "TLCGet(%s) has no value%s", value_brief(args[0]),
                   value_is_string(args[0]) && !eval_checker(evaluator)->get
                       ? " while monitoring: only `monitord explore` has a search to ask about"
                       : "");
    return found;
}

NATIVE(get_or_default) {
    value found = look_up(evaluator, args[0]);
    return found ? found : args[1];
}

NATIVE(set) {
    const struct eval_checker *checker = eval_checker(evaluator);
    if (!value_is_string(args[0]) || !checker->set ||
        !checker->set(checker->context, string_bytes(args[0], NULL), args[1]))
        eval_store(evaluator, register_key(args[0]), args[1]);
    return VALUE_TRUE;
}

NATIVE(single_pair) {
    return function_of(set_singleton(args[0]), &args[1]);
}

NATIVE(merge) {
    return function_merge(args[0], args[1]);
}

/* Adds each arrangement of images[fixed..], which ascend, in ascending order. */
static void arrange(value domain, value *images, size_t fixed, struct value_list *found) {
    size_t count = set_size(domain);
    if (fixed + 1 >= count) {
        value_spend(count);
        value_list_push(found, function_of(domain, images));
        return;
    }
    for (size_t i = fixed; i < count; i++) {
        value picked = images[i];
        memmove(images + fixed + 1, images + fixed, (i - fixed) * sizeof *images);
        images[fixed] = picked;
        arrange(domain, images, fixed + 1, found);
        memmove(images + fixed, images + fixed + 1, (i - fixed) * sizeof *images);
        images[i] = picked;
    }
}

NATIVE(permutations) {
    size_t count = set_size(args[0]);
    if (count > MAX_PERMUTED)
        value_fail(FAILURE_TOO_LARGE,
                   "the permutations of %zu members are too large a set to build", count);
    value domain = set_expand(args[0]), images[MAX_PERMUTED] = {0};
    for (size_t i = 0; i < count; i++)
        images[i] = set_at(domain, i);
    struct value_list found = {0};
    arrange(domain, images, 0, &found);
    return set_of_sorted(found.items, found.count);
}

static bool precedes(struct evaluator *evaluator, value order, value a, value b) {
    struct nursery_mark mark = nursery_mark();
    value_spend(1);
    bool answer = value_as_bool(apply_to_pair(evaluator, order, a, b));
    nursery_rewind(mark);
    return answer;
}

static void insertion_sort(struct evaluator *evaluator, value order, value *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        value item = items[i];
        size_t at = i;
        for (; at && precedes(evaluator, order, item, items[at - 1]); at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void sort(struct evaluator *evaluator, value order, value *items, size_t count) {
    if (count <= INSERTION_SORT_MAX) {
        insertion_sort(evaluator, order, items, count);
        return;
    }
    size_t half = count / 2;
    sort(evaluator, order, items, half);
    sort(evaluator, order, items + half, count - half);
    struct nursery_mark mark = nursery_mark();
    const value *left = memcpy(nursery_values(half), items, half * sizeof *items);
    for (size_t i = 0, j = half, to = 0; i < half; to++)
        items[to] =
            j < count && precedes(evaluator, order, items[j], left[i]) ? items[j++] : left[i++];
    nursery_rewind(mark);
}

NATIVE(sort_sequence) {
    size_t count = sequence_length(args[0]);
    value *items = nursery_values(count);
    struct value_iterator iterator = sequence_iterate(args[0]);
    for (size_t i = 0; i < count; i++)
        items[i] = iterator_next(&iterator);
    sort(evaluator, args[1], items, count);
    return sequence_of(items, count);
}

NATIVE(to_string) {
    struct text text = {0};
    value_print(&text, value_settle(args[0]), SET_MAX_BUILT);
    if (text.length < SET_MAX_BUILT)
        return string_from_text(&text);
    text_free(&text);
    value_fail(FAILURE_TOO_LARGE, "%s is too large for ToString", value_brief(args[0]));
}

NATIVE(evaluate_now) {
    bool is_buildable = value_is_set(args[0]) && set_size_bound(args[0]) <= SET_MAX_BUILT;
    return is_buildable ? value_settle(args[0]) : args[0];
}

static const struct native tlc_natives[] = {
    {"Print", "00", .apply = print_and_give, .impure = true},
    {"PrintT", "0", .apply = print_true, .impure = true},
    {"Assert", "0L", .apply = assertion},
    {"TLCGet", "0", .apply = get, .level = LEVEL_STATE, .impure = true},
    {"TLCSet", "00", .apply = set, .impure = true},
    {":>", "00", .apply = single_pair},
    {"@@", "00", .apply = merge},
    {"Permutations", "0", .apply = permutations},
    {"SortSeq", "02", .apply = sort_sequence},
    {"RandomElement", "0", .apply = random_element},
    {"ToString", "0", .apply = to_string},
    {"TLCEval", "0", .apply = evaluate_now},
    {"JavaTime", "", .apply = NULL},
    {"Any", "", .apply = NULL},
};

const struct library_module tlc_module = MODULE("TLC", tlc_natives, NULL);

NATIVE(assert_equal) {
    if (value_equal(args[0], args[1]))
        return VALUE_TRUE;
    print_line(evaluator, (const value[]){value_cstring("AssertEq failed"), args[0], args[1]}, 3);
    return VALUE_FALSE;
}

/* The expected words are TLC's own, so only the failure is asked for. */
NATIVE(assert_error) {
    struct error cause;
    return value_bool(!eval_try_apply(evaluator, args[1], NULL, &cause));
}

NATIVE(model_value) {
    size_t length;
    const char *name = string_bytes(args[0], &length);
    return value_model(name, length);
}

NATIVE(fingerprint) {
    return value_int((int32_t)value_hash(args[0]));
}

NATIVE(behaviour) {
    value_fail(FAILURE_MODEL, "the behaviour so far is not available to a model");
}

static const struct native tlc_ext_natives[] = {
    {"AssertEq", "00", .apply = assert_equal},
    {"AssertError", "0L", .apply = assert_error},
    {"TLCGetOrDefault", "00", .apply = get_or_default, .level = LEVEL_STATE, .impure = true},
    {"TLCModelValue", "0", .apply = model_value},
    {"TLCFP", "0", .apply = fingerprint},
    {"Trace", "", .apply = behaviour, .level = LEVEL_STATE},
    {"CounterExample", "", .apply = behaviour, .level = LEVEL_STATE},
    {"ToTrace", "0", .apply = behaviour, .level = LEVEL_STATE},
    {"TLCEvalDefinition", "0", .apply = NULL},
};

const struct library_module tlc_ext_module = MODULE("TLCExt", tlc_ext_natives, TLCExt_text);
