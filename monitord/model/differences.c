/* Sets a reported value beside the model's, as just the paths at which they differ. */
#include "model/refusal.h"
#include "value/print.h"
#include "value/sequence.h"

enum { MAX_DIFFERENCES = 12 };

struct comparison {
    const struct vocabulary *words;
    struct arena *arena;
    struct datum differences;
    size_t total;
    const char *first; /* in words */
};

static void compare(struct comparison *comparison, const char *path, const struct datum *reported,
                    value expected);

/* A copy with at most `*room` items in all. */
static struct datum abridged(struct arena *arena, const struct datum *datum, size_t *room) {
    if (datum->kind < DATUM_ARRAY)
        return datum_copy(arena, datum);
    struct datum copy = datum_empty(datum->kind), more = datum_literal("...");
    for (size_t i = 0; i < datum->count; i++) {
        bool fits = *room > 0;
        *room -= fits;
        if (datum_has_pairs(datum)) {
            struct datum key = fits ? datum_copy(arena, &datum->items[2 * i]) : more;
            datum_push_pair(arena, &copy, key,
                            fits ? abridged(arena, &datum->items[2 * i + 1], room) : more);
        } else {
            datum_push(arena, &copy, fits ? abridged(arena, &datum->items[i], room) : more);
        }
        if (!fits)
            break;
    }
    return copy;
}

/* Either side may be absent. `words` (may be NULL) says it better than the two values would. */
static void differ(struct comparison *comparison, const char *path, const struct datum *reported,
                   value expected, const char *words) {
    struct arena *arena = comparison->arena;
    if (comparison->total++ >= MAX_DIFFERENCES)
        return;
    size_t room = REASON_ITEMS;
    struct datum absent = datum_literal("(absent)");
    struct datum shown = reported ? abridged(arena, reported, &room) : absent;
    struct datum difference = datum_empty(DATUM_OBJECT);
    datum_put(arena, &difference, "path", datum_literal(path));
    datum_put(arena, &difference, "expected",
              expected ? value_to_datum(arena, expected, REASON_ITEMS) : absent);
    datum_put(arena, &difference, "reported", shown);
    datum_push(arena, &comparison->differences, difference);
    if (!comparison->first)
        comparison->first =
            words ? words
                  : arena_printf(arena, "%s is %s in the model, but was %s%s", path,
                                 expected ? arena_print_value(arena, expected) : "absent",
                                 reported ? "reported as " : "absent from the report",
                                 reported ? arena_print_datum(arena, &shown) : "");
}

static bool is_full(const struct comparison *comparison) {
    return comparison->total > MAX_DIFFERENCES;
}

static const char *path_to(struct comparison *comparison, const char *path, value function,
                           value key) {
    struct string_buffer buffer;
    const char *field = value_is_record(function) ? value_bytes(key, &buffer, NULL) : "";
    size_t plain = strspn(field, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    if (plain && !field[plain])
        return arena_printf(comparison->arena, "%s.%s", path, field);
    return arena_printf(comparison->arena, "%s[%s]", path,
                        arena_print_value(comparison->arena, key));
}

static value set_of_list(struct value_list *list) {
    return list->count ? set_of(list->items, list->count) : VALUE_EMPTY_SET;
}

static void compare_pairs(struct comparison *comparison, const char *path,
                          const struct datum *reported, value expected) {
    struct value_list keys = {0};
    for (size_t i = 0; i < reported->count && !is_full(comparison); i++) {
        size_t known = keys.count;
        const struct datum *pair = &reported->items[2 * i];
        datum_find_keys(comparison->words, reported, i, function_domain(expected), &keys);
        value key = keys.count > known ? keys.items[known] : VALUE_NONE;
        if (!key)
            differ(comparison,
                   arena_printf(comparison->arena, "%s[%s]", path,
                                arena_print_datum(comparison->arena, pair)),
                   pair + 1, VALUE_NONE, NULL);
        else if (!datum_matches(comparison->words, pair + 1, function_apply(expected, key)))
            compare(comparison, path_to(comparison, path, expected, key), pair + 1,
                    function_apply(expected, key));
    }
    if (reported->kind == DATUM_AT || function_is_lazy(expected))
        return;
    struct value_iterator left =
        set_iterate(set_difference(function_domain(expected), set_of_list(&keys)));
    for (value key; !is_full(comparison) && (key = iterator_next(&left));)
        differ(comparison, path_to(comparison, path, expected, key), NULL,
               function_apply(expected, key), NULL);
}

static void compare_items(struct comparison *comparison, const char *path,
                          const struct datum *reported, value expected) {
    size_t length = sequence_length(expected);
    for (size_t i = 0; (i < reported->count || i < length) && !is_full(comparison); i++) {
        const struct datum *item = i < reported->count ? &reported->items[i] : NULL;
        value own = i < length ? sequence_at(expected, i) : VALUE_NONE;
        if (item && own && datum_matches(comparison->words, item, own))
            continue;
        const char *place = arena_printf(comparison->arena, "%s[%zu]", path, i + 1);
        if (item && own)
            compare(comparison, place, item, own);
        else
            differ(comparison, place, item, own, NULL);
    }
}

static void compare_members(struct comparison *comparison, const char *path,
                            const struct datum *reported, value expected) {
    struct arena *arena = comparison->arena;
    struct value_list found = {0};
    for (size_t i = 0; i < reported->count && !is_full(comparison); i++) {
        size_t known = found.count;
        datum_find_members(comparison->words, &reported->items[i], expected, &found);
        if (found.count == known)
            differ(comparison, path, &reported->items[i], VALUE_NONE,
                   arena_printf(arena,
                                "%s was reported with the member %s, which it lacks in the model",
                                path, arena_print_datum(arena, &reported->items[i])));
    }
    struct value_iterator left = set_iterate(set_difference(expected, set_of_list(&found)));
    for (value member; !is_full(comparison) && (member = iterator_next(&left));)
        differ(comparison, path, NULL, member,
               arena_printf(arena, "%s has the member %s in the model, but was reported without it",
                            path, arena_print_value(arena, member)));
}

/* The two do not match. */
static void compare(struct comparison *comparison, const char *path, const struct datum *reported,
                    value expected) {
    size_t known = comparison->total;
    enum datum_kind kind = reported->kind;
    if (datum_has_pairs(reported) && value_is_function(expected))
        compare_pairs(comparison, path, reported, expected);
    else if ((kind == DATUM_ARRAY || kind == DATUM_TUPLE) && value_is_sequence(expected))
        compare_items(comparison, path, reported, expected);
    else if ((kind == DATUM_ARRAY || kind == DATUM_SET) && value_is_set(expected) &&
             set_is_finite(expected))
        compare_members(comparison, path, reported, expected);
    if (comparison->total == known)
        differ(comparison, path, reported, expected, NULL);
}

void blame_mismatch(struct model *model, const struct mismatch *mismatch, struct arena *arena,
                    struct refusal *refusal) {
    struct comparison comparison = {&model->vocabulary, arena, datum_empty(DATUM_ARRAY), 0, NULL};
    compare(&comparison, arena_strdup(arena, mismatch->name), mismatch->reported,
            mismatch->expected);
    const struct datum *first = comparison.differences.items;
    struct datum values = datum_empty(DATUM_OBJECT);
    datum_put(arena, &values, "expected", *datum_get(first, "expected"));
    datum_put(arena, &values, "reported", *datum_get(first, "reported"));
    refusal->reason = reason_at(arena, datum_get(first, "path")->string, mismatch->span);
    datum_put(arena, &refusal->reason, "values", values);
    datum_put(arena, &refusal->reason, "differences", comparison.differences);
    datum_put(arena, &refusal->reason, "snapshot", datum_literal(mismatch->moment));
    if (mismatch->is_given)
        datum_put(arena, &refusal->reason, "given_by",
                  datum_literal(arena_quote(arena, mismatch->span)));
    refusal->summary = arena_printf(
        arena, "%s%s%s%s", mismatch->moment, mismatch->moment[0] == 'i' ? ", " : " the step, ",
        comparison.first, comparison.total > 1 ? " (and more differs)" : "");
}
