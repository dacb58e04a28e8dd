/* Making ropes from items and from each other. Only the nodes on the path of a change are new. */
#include "value/rope.h"

/* One node, or the two into which it had to be split. */
struct nodes {
    const struct object *left, *right;
};

/* The items or children of the nodes about to be made. */
struct row {
    value entries[2 * FLAT_MAX];
    size_t count;
};

static size_t capacity_at(unsigned height) {
    return height ? BRANCH_MAX : FLAT_MAX;
}

static const value *entries_of(const struct object *node) {
    return node->slots + (node->height > 0);
}

static struct object *leaf_new(size_t width) {
    return object_new(FORM_LEAF, width, width);
}

static struct object *branch_new(unsigned height, size_t width) {
    struct object *branch = object_new(FORM_BRANCH, width, branch_words(width));
    branch->height = (uint8_t)height;
    *branch_memo(branch) = (struct branch_memo){0};
    return branch;
}

static const struct object *node_of(unsigned height, const value *entries, size_t width) {
    if (!height) {
        struct object *leaf = leaf_new(width);
        copy_values(leaf->slots, entries, width);
        return leaf;
    }
    struct object *branch = branch_new(height, width);
    size_t total = 0;
    for (size_t i = 0; i < width; i++) {
        total += rope_count(object_of(entries[i]));
        branch->slots[1 + i] = entries[i];
        branch->slots[1 + width + i] = total;
    }
    branch->slots[0] = rope_child(branch, 0)->slots[0];
    return branch;
}

/* The branch with one child replaced by one that has `growth` more items. Reads no other child. */
static const struct object *with_child(const struct object *branch, size_t index,
                                       const struct object *child, int growth) {
    size_t width = branch->width;
    struct object *copy = branch_new(branch->height, width);
    memcpy(copy->slots, branch->slots, branch_words(width) * sizeof(value));
    branch_memo(copy)->children_within &= ~((uint64_t)1 << index);
    copy->slots[1 + index] = value_of(child);
    if (!index)
        copy->slots[0] = child->slots[0];
    for (size_t i = index; growth && i < width; i++)
        copy->slots[1 + width + i] += (uint64_t)growth;
    return copy;
}

static void row_add(struct row *row, const struct object *node, size_t start, size_t end) {
    copy_values(row->entries + row->count, entries_of(node) + start, end - start);
    row->count += end - start;
}

static void row_add_nodes(struct row *row, struct nodes nodes) {
    if (nodes.left)
        row->entries[row->count++] = value_of(nodes.left);
    if (nodes.right)
        row->entries[row->count++] = value_of(nodes.right);
}

/* A rope that grows at its end leaves full nodes behind; any other split is even. */
static struct nodes row_finish(const struct row *row, unsigned height, bool at_end) {
    if (row->count <= capacity_at(height))
        return (struct nodes){node_of(height, row->entries, row->count), NULL};
    size_t first = at_end ? capacity_at(height) : row->count / 2;
    return (struct nodes){node_of(height, row->entries, first),
                          node_of(height, row->entries + first, row->count - first)};
}

/* The branch with its children from `start` up to `end` replaced. */
static struct nodes splice(const struct object *branch, size_t start, size_t end,
                           struct nodes children, bool at_end) {
    struct row row;
    row.count = 0;
    row_add(&row, branch, 0, start);
    row_add_nodes(&row, children);
    row_add(&row, branch, end, branch->width);
    return row_finish(&row, branch->height, at_end);
}

static const struct object *root_over(struct nodes nodes) {
    if (!nodes.right)
        return nodes.left;
    const value children[] = {value_of(nodes.left), value_of(nodes.right)};
    return node_of(nodes.left->height + 1U, children, 2);
}

/* Restores what holds of a whole rope that has shrunk. */
static const struct object *as_root(const struct object *node) {
    if (!node)
        return &empty_sequence_object;
    while (node->height && node->width == 1)
        node = rope_child(node, 0);
    if (!node->height || rope_count(node) > FLAT_MAX)
        return node;
    struct object *leaf = leaf_new(rope_count(node));
    rope_copy_out(node, leaf->slots);
    return leaf;
}

const struct object *rope_of(const value *items, size_t count) {
    if (count <= FLAT_MAX)
        return count ? node_of(0, items, count) : &empty_sequence_object;
    check_built_size(count);
    value_spend(count);
    value *nodes = nursery_values(count / FLAT_MAX + 1);
    for (unsigned height = 0; count > 1; height++) {
        size_t parents = (count + capacity_at(height) - 1) / capacity_at(height);
        for (size_t i = 0; i < parents; i++) {
            size_t start = i * count / parents, end = (i + 1) * count / parents;
            nodes[i] = value_of(node_of(height, items + start, end - start));
        }
        items = nodes;
        count = parents;
    }
    return object_of(nodes[0]);
}

const struct object *rope_from(const struct object *items) {
    return is_rope(items) ? items : rope_of(items->slots, items->width);
}

const struct object *rope_replace(const struct object *rope, size_t index, value item) {
    if (rope->height) {
        size_t child = rope_child_holding(rope, &index);
        return with_child(rope, child, rope_replace(rope_child(rope, child), index, item), 0);
    }
    struct object *leaf = leaf_new(rope->width);
    copy_values(leaf->slots, rope->slots, rope->width);
    leaf->slots[index] = item;
    return leaf;
}

static void copy_inserting(value *to, const struct object *leaf, size_t index, value item) {
    copy_values(to, leaf->slots, index);
    to[index] = item;
    copy_values(to + index + 1, leaf->slots + index, leaf->width - index);
}

static struct nodes leaf_insert(const struct object *leaf, size_t index, value item, bool at_end) {
    if (leaf->width < FLAT_MAX) {
        struct object *longer = leaf_new(leaf->width + 1U);
        copy_inserting(longer->slots, leaf, index, item);
        return (struct nodes){longer, NULL};
    }
    if (at_end)
        return (struct nodes){leaf, node_of(0, &item, 1)};
    struct row row;
    row.count = FLAT_MAX + 1;
    copy_inserting(row.entries, leaf, index, item);
    return row_finish(&row, 0, false);
}

static struct nodes node_insert(const struct object *node, size_t index, value item, bool at_end) {
    if (!node->height)
        return leaf_insert(node, index, item, at_end);
    size_t child = rope_child_holding(node, &index);
    struct nodes grown = node_insert(rope_child(node, child), index, item, at_end);
    if (!grown.right)
        return (struct nodes){with_child(node, child, grown.left, 1), NULL};
    return splice(node, child, child + 1, grown, at_end);
}

const struct object *rope_insert(const struct object *rope, size_t index, value item) {
    size_t count = rope_count(rope);
    if (rope->height)
        check_built_size(count + 1);
    return root_over(node_insert(rope, index, item, index == count));
}

/* One or two nodes, as high as the higher of the two, with the nodes along the seam merged. */
static struct nodes join(const struct object *left, const struct object *right) {
    if (left->height > right->height) {
        size_t last = left->width - 1U;
        return splice(left, last, last + 1, join(rope_child(left, last), right), false);
    }
    if (left->height < right->height)
        return splice(right, 0, 1, join(left, rope_child(right, 0)), false);
    struct row row;
    row.count = 0;
    size_t seam = left->height > 0;
    row_add(&row, left, 0, left->width - seam);
    if (seam)
        row_add_nodes(&row, join(rope_child(left, left->width - 1U), rope_child(right, 0)));
    row_add(&row, right, seam, right->width);
    return row_finish(&row, left->height, false);
}

const struct object *rope_concat(const struct object *left, const struct object *right) {
    if (!left->width || !right->width)
        return left->width ? left : right;
    check_built_size(rope_count(left) + rope_count(right));
    return root_over(join(left, right));
}

/* NULL if nothing is left. A thin child is merged with the one before it; the first child is left
 * to drain, as the head of a queue does. */
static const struct object *node_remove(const struct object *node, size_t index) {
    if (rope_count(node) == 1)
        return NULL;
    if (!node->height) {
        struct object *leaf = leaf_new(node->width - 1U);
        copy_values(leaf->slots, node->slots, index);
        copy_values(leaf->slots + index, node->slots + index + 1, leaf->width - index);
        return leaf;
    }
    size_t at = rope_child_holding(node, &index);
    const struct object *child = node_remove(rope_child(node, at), index);
    if (!child)
        return splice(node, at, at + 1, (struct nodes){0}, false).left;
    if (at && child->width < capacity_at(child->height) / 4)
        return splice(node, at - 1, at + 1, join(rope_child(node, at - 1), child), false).left;
    return with_child(node, at, child, -1);
}

const struct object *rope_remove(const struct object *rope, size_t index) {
    return as_root(node_remove(rope, index));
}

/* The slice is not empty. */
static const struct object *node_slice(const struct object *node, size_t start, size_t end) {
    if (!start && end == rope_count(node))
        return node;
    if (!node->height)
        return node_of(0, node->slots + start, end - start);
    size_t last_item = end - 1;
    size_t first = rope_child_holding(node, &start), last = rope_child_holding(node, &last_item);
    value children[BRANCH_MAX] = {0};
    for (size_t i = first; i <= last; i++) {
        const struct object *child = rope_child(node, i);
        children[i - first] = value_of(node_slice(child, i == first ? start : 0,
                                                  i == last ? last_item + 1 : rope_count(child)));
    }
    return node_of(node->height, children, last - first + 1);
}

const struct object *rope_slice(const struct object *rope, size_t start, size_t end) {
    return as_root(start < end ? node_slice(rope, start, end) : NULL);
}
