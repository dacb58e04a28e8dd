/* A rope is a persistent B-tree of values by position: the one tree behind every large collection.
 * It is a sequence as it stands. A large set is a rope in order, and a large function has a rope of
 * images beside its set of keys.
 *
 * A leaf has up to FLAT_MAX items. A branch has up to BRANCH_MAX children of one height; its words
 * are its first item, the children, the number of items up to the end of each child, and a `struct
 * branch_memo`. So slots[0] is the first item of any node. No node but the empty sequence is
 * empty, and a whole rope of up to FLAT_MAX items is one leaf.
 *
 * The functions that only read also take a flat set or function, as a leaf. */
#pragma once

#include "value/internal.h"

enum { BRANCH_MAX = 16 };

static inline const struct object *rope_child(const struct object *branch, size_t index) {
    return object_of(branch->slots[1 + index]);
}

static inline const uint64_t *rope_ends(const struct object *branch) {
    return branch->slots + 1 + branch->width;
}

/* What has been worked out about a branch. */
struct branch_memo {
    uint64_t power;           /* see hash.c; valid once the branch has a hash */
    uint64_t within;          /* the fingerprint of a set, or 0 */
    uint64_t children_within; /* a bit for each child whose items are known to be in that set */
};

static inline struct branch_memo *branch_memo(const struct object *branch) {
    return (struct branch_memo *)(branch->slots + 1 + 2 * branch->width);
}

static inline size_t branch_words(size_t width) {
    return 1 + 2 * width + sizeof(struct branch_memo) / sizeof(value);
}

static inline size_t rope_count(const struct object *rope) {
    return rope->height ? rope_ends(rope)[rope->width - 1] : rope->width;
}

/* Which child holds the item at *index, which becomes its index in that child. The index after
 * the last item belongs to the last child. */
static inline size_t rope_child_holding(const struct object *branch, size_t *index) {
    const uint64_t *ends = rope_ends(branch);
    size_t child = 0;
    while (child + 1 < branch->width && ends[child] <= *index)
        child++;
    if (child)
        *index -= ends[child - 1];
    return child;
}

/* The leaf that holds the item at *index, which becomes its index in that leaf. */
static inline const struct object *rope_leaf_holding(const struct object *rope, size_t *index) {
    while (rope->height)
        rope = rope_child(rope, rope_child_holding(rope, index));
    return rope;
}

static inline value rope_at(const struct object *rope, size_t index) {
    const struct object *leaf = rope_leaf_holding(rope, &index);
    return leaf->slots[index];
}

/* Reading */

void rope_copy_out(const struct object *rope, value *items);
struct value_iterator rope_iterate(const struct object *rope);
/* In a rope in order: whether it has the item, and either way how many sort before it. */
bool rope_locate(const struct object *rope, value item, size_t *index);
/* How many of the next `most` pairs of items are equal before one differs. Both have that many. */
size_t rope_common_run(const struct object *a, size_t a_start, const struct object *b,
                       size_t b_start, size_t most);

/* Whether every item is in the set. After a change to the rope, it costs what changed. */
bool rope_within(const struct object *rope, value set);

/* Making. Indexes must be valid. */

const struct object *rope_of(const value *items, size_t count);
/* A rope as it is, or the items of a flat set or function as a leaf. */
const struct object *rope_from(const struct object *items);
const struct object *rope_replace(const struct object *rope, size_t index, value item);
const struct object *rope_insert(const struct object *rope, size_t index, value item);
const struct object *rope_remove(const struct object *rope, size_t index);
const struct object *rope_slice(const struct object *rope, size_t start, size_t end);
const struct object *rope_concat(const struct object *left, const struct object *right);
