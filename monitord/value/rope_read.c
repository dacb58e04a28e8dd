/* Reading ropes. */
#include "value/rope.h"

void rope_copy_out(const struct object *rope, value *items) {
    if (!rope->height) {
        copy_values(items, rope->slots, rope->width);
        return;
    }
    for (size_t i = 0; i < rope->width; i++)
        rope_copy_out(rope_child(rope, i), items + (i ? rope_ends(rope)[i - 1] : 0));
}

struct value_iterator rope_iterate(const struct object *rope) {
    if (rope->height)
        return (struct value_iterator){.source = value_of(rope), .count = rope_count(rope)};
    return (struct value_iterator){.next = rope->slots, .end = rope->slots + rope->width};
}

static bool leaf_locate(const struct object *leaf, value item, size_t *index) {
    size_t low = 0, high = leaf->width;
    while (low < high) {
        size_t middle = (low + high) / 2;
        int order = compare_inline(leaf->slots[middle], item);
        if (!order) {
            *index += middle;
            return true;
        }
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *index += low;
    return false;
}

/* The last child whose first item is not after `item`, or else the first child. */
static size_t child_for(const struct object *branch, value item) {
    size_t low = 0, high = branch->width;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (compare_inline(rope_child(branch, middle)->slots[0], item) <= 0)
            low = middle;
        else
            high = middle;
    }
    return low;
}

bool rope_locate(const struct object *rope, value item, size_t *index) {
    *index = 0;
    while (rope->height) {
        size_t child = child_for(rope, item);
        if (child)
            *index += rope_ends(rope)[child - 1];
        rope = rope_child(rope, child);
    }
    return leaf_locate(rope, item, index);
}

static size_t items_common_run(const value *a, const value *b, size_t most) {
    size_t run = 0;
    while (run < most && value_equal(a[run], b[run]))
        run++;
    value_spend(run);
    return run;
}

/* A place among a row of nodes: the children of a branch, or just one lower node. */
struct cursor {
    const value *node;
    const uint64_t *end; /* of that node */
    size_t at, inner;    /* the place in the row, and in the node */
};

static struct cursor cursor_among_children(const struct object *branch, size_t at) {
    size_t inner = at, child = rope_child_holding(branch, &inner);
    return (struct cursor){branch->slots + 1 + child, rope_ends(branch) + child, at, inner};
}

static void advance(struct cursor *cursor, size_t items) {
    cursor->at += items;
    cursor->inner += items;
    if (cursor->at == *cursor->end)
        *cursor = (struct cursor){cursor->node + 1, cursor->end + 1, cursor->at, 0};
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* A node that both rows have at the same place is passed without being read. */
static size_t rows_common_run(struct cursor a, struct cursor b, size_t most) {
    size_t run = 0;
    while (run < most) {
        size_t wanted = least(least(*a.end - a.at, *b.end - b.at), most - run);
        if (*a.node != *b.node || a.inner != b.inner) {
            size_t found =
                rope_common_run(object_of(*a.node), a.inner, object_of(*b.node), b.inner, wanted);
            if (found < wanted)
                return run + found;
        }
        run += wanted;
        advance(&a, wanted);
        advance(&b, wanted);
    }
    return run;
}

size_t rope_common_run(const struct object *a, size_t a_start, const struct object *b,
                       size_t b_start, size_t most) {
    if (a == b && a_start == b_start)
        return most;
    if (a->height < b->height)
        return rope_common_run(b, b_start, a, a_start, most);
    if (!a->height)
        return items_common_run(a->slots + a_start, b->slots + b_start, most);
    const value lower = value_of(b);
    const uint64_t lower_end = b_start + most;
    return rows_common_run(cursor_among_children(a, a_start),
                           a->height == b->height
                               ? cursor_among_children(b, b_start)
                               : (struct cursor){&lower, &lower_end, b_start, b_start},
                           most);
}
