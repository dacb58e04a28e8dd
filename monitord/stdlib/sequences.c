/* Sequences and SequencesExt. A string counts as a sequence of one-character strings. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

#include <inttypes.h>

NATIVE(all_sequences) {
    return set_sequences(args[0]);
}

NATIVE(length) {
    return count_value(sequence_length(as_sequence(args[0])));
}

NATIVE(concatenate) {
    if (value_is_string(args[0]) && value_is_string(args[1]))
        return like_original(sequence_of(args, 2), args[0]);
    if (value_is_string(args[0]) && args[1] == VALUE_EMPTY_SEQUENCE)
        return args[0];
    if (value_is_string(args[1]) && args[0] == VALUE_EMPTY_SEQUENCE)
        return args[1];
    if (value_is_string(args[0]))
        value_fail_kind("a string to join to a string", args[1]);
    return sequence_concat(args[0], args[1]);
}

NATIVE(append) {
    if (value_is_string(args[0]))
        return like_original(sequence_of(args, 2), args[0]);
    return sequence_append(args[0], args[1]);
}

NATIVE(head) {
    value sequence = as_sequence(args[0]);
    if (sequence == VALUE_EMPTY_SEQUENCE)
        value_fail(FAILURE_DOMAIN, "Head is applied to the empty sequence");
    return sequence_at(sequence, 0);
}

NATIVE(tail) {
    if (!value_is_string(args[0]))
        return sequence_tail(args[0]);
    return like_original(sequence_tail(as_sequence(args[0])), args[0]);
}

/* Indexes from 0, up to and without `end`. */
struct stretch {
    size_t start, end;
};

static struct stretch whole(value sequence) {
    return (struct stretch){0, sequence_length(sequence)};
}

static struct stretch stretch_of(value sequence, value from, value to) {
    int64_t first = value_as_int(from), last = value_as_int(to);
    size_t count = sequence_length(sequence);
    if (first > last)
        return (struct stretch){0, 0};
    if (first < 1 || (uint64_t)last > count)
        value_fail(FAILURE_DOMAIN,
                   "%" PRId64 "..%" PRId64 " is outside the domain 1..%zu of the sequence %s",
                   first, last, count, value_brief(sequence));
    return (struct stretch){(size_t)first - 1, (size_t)last};
}

NATIVE(subsequence) {
    value sequence = as_sequence(args[0]);
    struct stretch stretch = stretch_of(sequence, args[1], args[2]);
    return like_original(sequence_slice(sequence, stretch.start, stretch.end), args[0]);
}

NATIVE(select_items) {
    struct value_list kept = {0};
    value sequence = as_sequence(args[0]);
    struct value_iterator items = sequence_iterate(sequence);
    for (value item; (item = iterator_next(&items));) {
        struct nursery_mark mark = nursery_mark();
        bool keep = holds_for(evaluator, args[1], item);
        nursery_rewind(mark);
        if (keep)
            value_list_push(&kept, item);
    }
    if (kept.count == sequence_length(sequence))
        return args[0];
    return like_original(sequence_of(kept.items, kept.count), args[0]);
}

static const struct native sequences_natives[] = {
    {"Seq", "0", .apply = all_sequences},
    {"Len", "0", .apply = length},
    {"\\o", "00", .apply = concatenate},
    {"Append", "00", .apply = append},
    {"Head", "0", .apply = head},
    {"Tail", "0", .apply = tail},
    {"SubSeq", "000", .apply = subsequence},
    {"SelectSeq", "01", .apply = select_items},
};

const struct library_module sequences_module = MODULE("Sequences", sequences_natives, NULL);

NATIVE(set_to_sequence) {
    value set = set_expand(args[0]);
    value *members = nursery_values(set_size(set)), *next = members;
    struct value_iterator iterator = set_iterate(set);
    for (value member; (member = iterator_next(&iterator));)
        *next++ = member;
    return sequence_of(members, set_size(set));
}

NATIVE(contains) {
    struct value_iterator items = sequence_iterate(as_sequence(args[0]));
    for (value item; (item = iterator_next(&items));)
        if (value_equal(item, args[1]))
            return VALUE_TRUE;
    return VALUE_FALSE;
}

NATIVE(reverse) {
    value sequence = as_sequence(args[0]);
    size_t count = sequence_length(sequence);
    value *reversed = nursery_values(count);
    struct value_iterator items = sequence_iterate(sequence);
    for (size_t i = count; i--;)
        reversed[i] = iterator_next(&items);
    return like_original(sequence_of(reversed, count), args[0]);
}

NATIVE(is_prefix) {
    value prefix = as_sequence(args[0]);
    return value_bool(sequence_common_run(prefix, 0, as_sequence(args[1]), 0) ==
                      sequence_length(prefix));
}

NATIVE(longest_common_prefix) {
    value first = set_at(args[0], 0), sequence = as_sequence(first);
    size_t shortest = sequence_length(sequence);
    struct value_iterator others = set_iterate(args[0]);
    for (value other; (other = iterator_next(&others));) {
        size_t run = sequence_common_run(sequence, 0, as_sequence(other), 0);
        shortest = run < shortest ? run : shortest;
    }
    return like_original(sequence_slice(sequence, 0, shortest), first);
}

/* The index, from 1, of the first or last item in the stretch that passes the test; else 0. */
static value search(struct evaluator *evaluator, value sequence, struct stretch stretch, value test,
                    bool backwards) {
    struct nursery_mark mark = nursery_mark();
    while (stretch.start < stretch.end) {
        size_t at = backwards ? --stretch.end : stretch.start++;
        value_spend(1);
        if (holds_for(evaluator, test, sequence_at(sequence, at)))
            return count_value(at + 1);
        nursery_rewind(mark);
    }
    return value_int(0);
}

NATIVE(search_first) {
    return search(evaluator, args[0], whole(args[0]), args[1], false);
}

NATIVE(search_last) {
    return search(evaluator, args[0], whole(args[0]), args[1], true);
}

NATIVE(search_first_within) {
    return search(evaluator, args[0], stretch_of(args[0], args[1], args[2]), args[3], false);
}

NATIVE(search_last_within) {
    return search(evaluator, args[0], stretch_of(args[0], args[1], args[2]), args[3], true);
}

/* Where the pattern next stands, at `from` or later; SIZE_MAX if nowhere. */
static size_t find_run(value pattern, value sequence, size_t from) {
    size_t wanted = sequence_length(pattern), count = sequence_length(sequence);
    for (size_t at = from; at + wanted <= count; at++) {
        value_spend(1);
        if (sequence_common_run(pattern, 0, sequence, at) == wanted)
            return at;
    }
    return SIZE_MAX;
}

NATIVE(index_of_run) {
    size_t at = find_run(as_sequence(args[0]), as_sequence(args[1]), 0);
    if (at == SIZE_MAX)
        value_fail(FAILURE_DOMAIN, "%s does not occur in %s", value_brief(args[0]),
                   value_brief(args[1]));
    return count_value(at + 1);
}

/* An empty pattern stands before each item, and once in the empty sequence. */
static value replace_runs(const value *args, size_t most) {
    value pattern = as_sequence(args[1]), sequence = as_sequence(args[2]);
    value replacement = as_sequence(args[0]), result = VALUE_EMPTY_SEQUENCE;
    size_t width = sequence_length(pattern), count = sequence_length(sequence), copied = 0;
    for (size_t at = find_run(pattern, sequence, 0); most && (at < count || !at); most--) {
        result = sequence_concat(result, sequence_slice(sequence, copied, at));
        result = sequence_concat(result, replacement);
        copied = at + width;
        at = find_run(pattern, sequence, width ? copied : at + 1);
    }
    return like_original(sequence_concat(result, sequence_slice(sequence, copied, count)), args[2]);
}

NATIVE(replace_first_run) {
    return replace_runs(args, 1);
}

NATIVE(replace_all_runs) {
    return replace_runs(args, SIZE_MAX);
}

NATIVE(fold_left) {
    value result = args[1];
    struct value_iterator items = sequence_iterate(as_sequence(args[2]));
    struct fold fold = fold_begin();
    for (value item; (item = iterator_next(&items));)
        result = fold_turn(&fold, apply_to_pair(evaluator, args[0], result, item));
    return result;
}

NATIVE(fold_right) {
    value sequence = as_sequence(args[1]), result = args[2];
    struct fold fold = fold_begin();
    for (size_t i = sequence_length(sequence); i--;)
        result =
            fold_turn(&fold, apply_to_pair(evaluator, args[0], sequence_at(sequence, i), result));
    return result;
}

static const struct native sequences_ext_natives[] = {
    {"SetToSeq", "0", .apply = set_to_sequence},
    {"Contains", "00", .apply = contains},
    {"Reverse", "0", .apply = reverse},
    {"IsPrefix", "00", .apply = is_prefix},
    {"LongestCommonPrefix", "0", .apply = longest_common_prefix},
    {"SelectInSeq", "01", .apply = search_first},
    {"SelectLastInSeq", "01", .apply = search_last},
    {"SelectInSubSeq", "0001", .apply = search_first_within},
    {"SelectLastInSubSeq", "0001", .apply = search_last_within},
    {"IndexFirstSubSeq", "00", .apply = index_of_run},
    {"ReplaceFirstSubSeq", "000", .apply = replace_first_run},
    {"ReplaceAllSubSeqs", "000", .apply = replace_all_runs},
    {"FoldLeft", "200", .apply = fold_left},
    {"FoldRight", "200", .apply = fold_right},
};

const struct library_module sequences_ext_module =
    MODULE("SequencesExt", sequences_ext_natives, SequencesExt_text);
