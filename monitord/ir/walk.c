/* Visits a tree and the definitions that it reaches. */
#include "base/hash.h"
#include "base/table.h"
#include "ir/ir.h"

struct walk {
    ir_visitor *visit;
    void *context;
    struct table seen;
};

static bool first_sight(struct walk *walk, const struct ir_definition *definition) {
    uint64_t hash = hash_word((uintptr_t)definition);
    if (table_find(&walk->seen, hash, NULL, NULL))
        return false;
    table_add(&walk->seen, hash, (void *)definition);
    return true;
}

static void walk_node(struct walk *walk, const struct ir *node) {
    if (!walk->visit(walk->context, node))
        return;
    for (uint32_t i = 0; i < node->count; i++)
        walk_node(walk, node->operands[i]);
    if ((node->kind == IR_CALL || node->kind == IR_OPERATOR) && first_sight(walk, node->definition))
        walk_node(walk, node->definition->body);
}

void ir_walk(const struct ir *node, ir_visitor *visit, void *context) {
    struct walk walk = {.visit = visit, .context = context};
    walk_node(&walk, node);
    table_free(&walk.seen);
}
