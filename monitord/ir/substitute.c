/* Copies a tree with expressions in the place of binders. */
#include "ir/loader.h"

struct replacement {
    const struct ir_binder *binder;
    const struct ir *expression;
    bool is_renaming; /* a use keeps its own span */
};

/* A local definition is copied once for each set of replacements that it can see. */
struct copied {
    const struct ir_definition *original, *copy;
    size_t depth; /* how many replacements it may depend on */
};

struct substitution {
    struct spec *spec;
    VECTOR(struct replacement) replacements;
    VECTOR(struct copied) definitions;
};

static const struct ir *copy_node(struct substitution *sub, const struct ir *node);

/* The position, counted from 1, of the binder's innermost replacement; 0 for none. */
static size_t find_replacement(const struct substitution *sub, const struct ir_binder *binder) {
    size_t at = sub->replacements.count;
    while (at && sub->replacements.items[at - 1].binder != binder)
        at--;
    return at;
}

static size_t deepest_replacement(const struct substitution *sub,
                                  const struct ir_summary *summary) {
    size_t deepest = 0;
    for (uint32_t i = 0; i < summary->free_count; i++) {
        size_t at = find_replacement(sub, summary->free[i]);
        deepest = at > deepest ? at : deepest;
    }
    return deepest;
}

static const struct ir_binder *rename_binder(struct substitution *sub,
                                             const struct ir_binder *old) {
    const struct ir_binder *fresh = arena_copy(&sub->spec->arena, old, sizeof *old);
    vector_push(&sub->replacements,
                (struct replacement){old, ir_bound(sub->spec, old->span, fresh), true});
    return fresh;
}

static void leave_binders(struct substitution *sub, size_t count) {
    sub->replacements.count -= count;
    for (size_t i = sub->definitions.count; i--;)
        if (sub->definitions.items[i].depth > sub->replacements.count)
            vector_remove(&sub->definitions, i);
}

static const struct ir_definition *copy_definition(struct substitution *sub,
                                                   const struct ir_definition *original) {
    size_t depth = deepest_replacement(sub, &original->summary);
    if (!depth)
        return original;
    VECTOR_EACH(copied, &sub->definitions)
        if (copied->original == original)
            return copied->copy;
    struct ir_definition *copy = definition_open(sub->spec, *original);
    vector_push(&sub->definitions, (struct copied){original, copy, depth});
    const struct ir_binder **parameters =
        arena_alloc(&sub->spec->arena, original->arity * sizeof *parameters);
    for (uint32_t i = 0; i < original->arity; i++)
        parameters[i] = rename_binder(sub, original->parameters[i]);
    copy->parameters = parameters;
    definition_close(sub->spec, copy, copy_node(sub, original->body));
    leave_binders(sub, original->arity);
    return copy;
}

static const struct ir *replace_use(struct substitution *sub, struct ir *copy) {
    size_t at = find_replacement(sub, copy->binder);
    if (!at)
        return ir_make(sub->spec, *copy);
    const struct replacement *replacement = &sub->replacements.items[at - 1];
    const struct ir *expression = replacement->expression;
    if (copy->kind == IR_BOUND && !replacement->is_renaming)
        return expression;
    if (expression->kind == IR_OPERATOR)
        return ir_call(sub->spec, copy->span, expression->definition, copy->operands);
    copy->binder = expression->binder;
    return ir_make(sub->spec, *copy);
}

static const struct ir *copy_node(struct substitution *sub, const struct ir *node) {
    if (!deepest_replacement(sub, &node->summary))
        return node;
    struct ir copy = *node;
    const struct ir **operands = must_alloc((node->count + 1) * sizeof *operands);
    copy.operands = operands;
    if (node->kind == IR_CALL || node->kind == IR_OPERATOR || node->kind == IR_LET)
        copy.definition = copy_definition(sub, node->definition);
    for (uint32_t i = 0; i < node->count; i++) {
        if (ir_binds(node) && i + 1 == node->count)
            copy.binder = rename_binder(sub, node->binder);
        operands[i] = copy_node(sub, node->operands[i]);
    }
    if (ir_binds(node))
        leave_binders(sub, 1);
    bool is_use = node->kind == IR_BOUND || node->kind == IR_CALL_PARAMETER;
    const struct ir *made = is_use ? replace_use(sub, &copy) : ir_make(sub->spec, copy);
    free(operands);
    return made;
}

const struct ir *ir_substitute(struct spec *spec, const struct ir *node,
                               const struct ir_binder *const *binders,
                               const struct ir *const *replacements, size_t count) {
    struct substitution sub = {.spec = spec};
    for (size_t i = 0; i < count; i++)
        vector_push(&sub.replacements, (struct replacement){binders[i], replacements[i], false});
    const struct ir *copy = copy_node(&sub, node);
    vector_free(&sub.replacements);
    vector_free(&sub.definitions);
    return copy;
}

const struct ir *ir_expand(struct spec *spec, const struct ir *node) {
    if (node->kind == IR_LET)
        return node->operands[0];
    if (node->kind != IR_CALL)
        return node;
    const struct ir_definition *callee = node->definition;
    return ir_substitute(spec, callee->body, callee->parameters, node->operands, callee->arity);
}
