#include "model/uses.h"

/* A call is opened only while the whole stays within this many nodes. */
enum { OPENED_MAX = 20000 };

struct use_walk {
    struct terms *terms;
    use_visitor *visit;
    void *context;
    size_t visited;
};

static bool add_variable(void *context, const struct ir *node) {
    variable_mask *mask = context;
    if (node->kind == IR_VARIABLE)
        *mask |= variable_bit(node->variable);
    if (node->kind == IR_NATIVE && (node->native->level > LEVEL_CONSTANT || node->native->impure))
        *mask = ALL_VARIABLES;
    return true;
}

variable_mask variables_read(const struct ir *node) {
    variable_mask mask = 0;
    ir_walk(node, add_variable, &mask);
    return mask;
}

static void walk(struct use_walk *uses, const struct ir *node);

static bool use_at(struct use_walk *uses, const struct ir *collection, const struct ir *key) {
    uint32_t variable;
    if (!term_is_variable(uses->terms, collection, ir_level(collection) == LEVEL_ACTION, &variable))
        return false;
    uses->visit(uses->context, variable_bit(variable), key);
    return true;
}

static void walk_membership(struct use_walk *uses, const struct ir *member, const struct ir *set) {
    if (ir_level(set) == LEVEL_CONSTANT || ++uses->visited > OPENED_MAX) {
        walk(uses, set);
        return;
    }
    set = term_unfold(uses->terms, set);
    if (set->kind == IR_UNION || set->kind == IR_INTERSECTION || set->kind == IR_DIFFERENCE) {
        for (size_t i = 0; i < set->count; i++)
            walk_membership(uses, member, set->operands[i]);
    } else if (!use_at(uses, set->kind == IR_DOMAIN ? set->operands[0] : set, member)) {
        walk(uses, set);
    }
}

/* Whether all that the node reads, it reads through its operands. */
static bool is_transparent(const struct ir *node) {
    switch (node->kind) {
    case IR_VARIABLE:
    case IR_CALL:
    case IR_OPERATOR:
    case IR_ENABLED:
    case IR_COMPOSE:
        return false;
    case IR_NATIVE:
        return node->native->level == LEVEL_CONSTANT && !node->native->impure;
    default:
        return true;
    }
}

static void walk(struct use_walk *uses, const struct ir *node) {
    if (ir_level(node) == LEVEL_CONSTANT && !node->summary.impure)
        return;
    bool in_detail = ++uses->visited <= OPENED_MAX;
    const struct ir *body =
        in_detail && node->kind == IR_CALL ? term_open(uses->terms, node) : NULL;
    if (body) {
        walk(uses, body);
    } else if (!in_detail || !is_transparent(node)) {
        uses->visit(uses->context, variables_read(node), NULL);
    } else if (node->kind == IR_APPLY && use_at(uses, node->operands[0], node->operands[1])) {
        walk(uses, node->operands[1]);
    } else if (node->kind == IR_IN || node->kind == IR_NOT_IN) {
        walk(uses, node->operands[0]);
        walk_membership(uses, node->operands[0], node->operands[1]);
    } else {
        for (size_t i = 0; i < node->count; i++)
            walk(uses, node->operands[i]);
    }
}

void visit_uses(struct terms *terms, const struct ir *node, use_visitor *visit, void *context) {
    walk(&(struct use_walk){terms, visit, context, 0}, node);
}
