/* Both versions are walked in the order of their keys, by whole runs of common ones. */
#include "value/diff.h"
#include "value/rope.h"

struct version {
    const struct object *keys;   /* a rope in order, or NULL if they count up from `first_key` */
    const struct object *images; /* NULL for a set */
    int64_t first_key;
    size_t at, count;
};

static struct version version_of_set(value set) {
    set = value_settle(set);
    struct version version = {.count = set_size(set)};
    if (value_has_form(set, FORM_RANGE))
        version.first_key = value_as_int(set_part(set, 0));
    else
        version.keys = members_of(object_of(set));
    return version;
}

static struct version version_of_function(value v) {
    const struct object *function = as_built_function(v);
    struct version version = {.first_key = 1, .count = rope_count(images_of(function))};
    if (!is_rope(function))
        version = version_of_set(keys_of(function));
    version.images = images_of(function);
    return version;
}

static value key_at(const struct version *version, size_t index) {
    return version->keys ? rope_at(version->keys, index)
                         : value_int((int64_t)((uint64_t)version->first_key + index));
}

/* The keys at hand are equal. Since both ascend, those of `tree` stay equal to consecutive
 * integers for just as long as they have no gap, which bisection finds. */
static size_t consecutive_run(const struct version *tree, const struct version *range,
                              size_t most) {
    size_t equal = 1;
    while (equal < most) {
        size_t middle = equal + (most - equal) / 2;
        if (value_equal(key_at(tree, tree->at + middle), key_at(range, range->at + middle)))
            equal = middle + 1;
        else
            most = middle;
    }
    return equal;
}

/* The keys at hand are equal. */
static size_t common_keys(const struct version *a, const struct version *b) {
    size_t a_left = a->count - a->at, b_left = b->count - b->at;
    size_t most = a_left < b_left ? a_left : b_left;
    if (a->keys && b->keys)
        return rope_common_run(a->keys, a->at, b->keys, b->at, most);
    if (!a->keys && !b->keys)
        return most;
    return a->keys ? consecutive_run(a, b, most) : consecutive_run(b, a, most);
}

static bool visit_changed_images(const struct version *a, const struct version *b, size_t run,
                                 value_diff_visit *visit, void *context) {
    for (size_t i = 0; i < run; i++) {
        i += rope_common_run(a->images, a->at + i, b->images, b->at + i, run - i);
        value_spend(1);
        if (i < run && !visit(context, key_at(a, a->at + i), rope_at(a->images, a->at + i),
                              rope_at(b->images, b->at + i)))
            return false;
    }
    return true;
}

/* Moves past the key at hand, and returns what stands for it. */
static value take(struct version *version, value key) {
    version->at++;
    return version->images ? rope_at(version->images, version->at - 1) : key;
}

static bool walk(struct version a, struct version b, value_diff_visit *visit, void *context) {
    bool go_on = true;
    while (go_on && (a.at < a.count || b.at < b.count)) {
        value a_key = a.at < a.count ? key_at(&a, a.at) : VALUE_NONE;
        value b_key = b.at < b.count ? key_at(&b, b.at) : VALUE_NONE;
        int order = !a_key ? 1 : !b_key ? -1 : compare_inline(a_key, b_key);
        value_spend(1);
        if (order < 0) {
            go_on = visit(context, a_key, take(&a, a_key), VALUE_NONE);
        } else if (order > 0) {
            go_on = visit(context, b_key, VALUE_NONE, take(&b, b_key));
        } else {
            size_t run = common_keys(&a, &b);
            go_on = !a.images || visit_changed_images(&a, &b, run, visit, context);
            a.at += run;
            b.at += run;
        }
    }
    return go_on;
}

bool value_diff(value before, value after, value_diff_visit *visit, void *context) {
    struct version (*version_of)(value) =
        value_is_set(before) ? version_of_set : version_of_function;
    if (before == after)
        return true;
    struct version first = version_of(before);
    return walk(first, version_of(after), visit, context);
}
