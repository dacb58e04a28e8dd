/* Makes nodes and definitions, and works out their summaries. Those of a recursive group are
 * raised to their least fixed point when its outermost definition closes. */
#include "base/hash.h"
#include "ir/loader.h"

typedef VECTOR(const struct ir_binder *) binder_list;

static bool binders_hold(const struct ir_binder *const *binders, size_t count,
                         const struct ir_binder *binder) {
    for (size_t i = 0; i < count; i++)
        if (binders[i] == binder)
            return true;
    return false;
}

bool ir_mentions(const struct ir *node, const struct ir_binder *binder) {
    return binders_hold(node->summary.free, node->summary.free_count, binder);
}

struct tally {
    struct ir_summary summary;
    binder_list free;
};

static void tally_binder(struct tally *tally, const struct ir_binder *binder) {
    if (!binders_hold(tally->free.items, tally->free.count, binder))
        vector_push(&tally->free, binder);
}

static void tally_level(struct tally *tally, enum ir_level level) {
    if (level > tally->summary.level)
        tally->summary.level = level;
}

static void tally_part(struct tally *tally, const struct ir_summary *part,
                       const struct ir_binder *const *bound, size_t bound_count) {
    struct ir_summary *sum = &tally->summary;
    tally_level(tally, part->level);
    sum->impure |= part->impure;
    sum->enumerates |= part->enumerates;
    sum->weight = sum->weight + part->weight < IR_HEAVY ? sum->weight + part->weight : IR_HEAVY;
    if (part->height >= sum->height)
        sum->height = part->height + 1;
    if (!sum->unsupported)
        sum->unsupported = part->unsupported;
    for (uint32_t i = 0; i < part->free_count; i++)
        if (!binders_hold(bound, bound_count, part->free[i]))
            tally_binder(tally, part->free[i]);
}

/* Returns whether the summary changed. */
static bool tally_store(struct spec *spec, struct tally *tally, struct ir_summary *old) {
    struct ir_summary sum = tally->summary;
    sum.free_count = tally->free.count;
    sum.free = old->free;
    sum.height = old->height ? old->height : sum.height;
    if (sum.free_count != old->free_count)
        sum.free = arena_copy(&spec->arena, tally->free.items, sum.free_count * sizeof *sum.free);
    vector_free(&tally->free);
    bool changed = sum.level != old->level || sum.impure != old->impure ||
                   sum.enumerates != old->enumerates || sum.free_count != old->free_count ||
                   !sum.unsupported != !old->unsupported;
    *old = sum;
    return changed;
}

static void tally_own(struct tally *tally, const struct ir *node) {
    switch (node->kind) {
    case IR_VARIABLE:
        tally_level(tally, LEVEL_STATE);
        break;
    case IR_BOUND:
    case IR_CALL_PARAMETER:
        tally_binder(tally, node->binder);
        break;
    case IR_CALL:
    case IR_OPERATOR:
        tally_part(tally, &node->definition->summary, NULL, 0);
        break;
    case IR_NATIVE:
        tally_level(tally, node->native->level);
        tally->summary.impure |= node->native->impure || node->native->level != LEVEL_CONSTANT;
        break;
    case IR_UNSUPPORTED:
        tally->summary.unsupported = node;
        break;
    case IR_ENABLED:
        tally->summary.level = LEVEL_STATE;
        tally->summary.enumerates = true;
        break;
    default:
        tally->summary.enumerates |= node->kind == IR_COMPOSE;
        if (node->kind >= IR_PRIME)
            tally_level(tally, node->kind >= IR_ALWAYS ? LEVEL_TEMPORAL : LEVEL_ACTION);
    }
}

static bool takes_under_enabled(const struct ir *call, uint32_t index);

static bool only_under_enabled(const struct ir *node, const struct ir_binder *binder) {
    if (node->kind == IR_ENABLED || !ir_mentions(node, binder))
        return true;
    if (!node->summary.enumerates || node->kind == IR_CALL_PARAMETER || node->kind == IR_OPERATOR)
        return false;
    if (node->kind == IR_CALL && node->definition->is_local &&
        (node->definition->summary.weight == IR_HEAVY ||
         !only_under_enabled(node->definition->body, binder)))
        return false;
    for (uint32_t i = 0; i < node->count; i++)
        if (!only_under_enabled(node->operands[i], binder) && !takes_under_enabled(node, i))
            return false;
    return true;
}

/* With Can(A) == ENABLED A, Can(Next) is a state formula. */
static bool takes_under_enabled(const struct ir *call, uint32_t index) {
    const struct ir_definition *callee = call->definition;
    return call->kind == IR_CALL && callee->summary.enumerates &&
           callee->summary.weight < IR_HEAVY &&
           only_under_enabled(callee->body, callee->parameters[index]);
}

static bool summarise_node(struct spec *spec, struct ir *node) {
    struct tally tally = {.summary.weight = 1};
    for (uint32_t i = 0; i < node->count; i++) {
        struct ir_summary part = node->operands[i]->summary;
        if (part.level == LEVEL_ACTION && takes_under_enabled(node, i))
            part.level = LEVEL_STATE;
        tally_part(&tally, &part, &node->binder, ir_binds(node) && i + 1 == node->count);
    }
    tally_own(&tally, node);
    return tally_store(spec, &tally, &node->summary);
}

static bool summarise_definition(struct spec *spec, struct ir_definition *definition) {
    struct tally tally = {0};
    tally_part(&tally, &definition->body->summary, definition->parameters, definition->arity);
    /* Such a definition is evaluated once, so those who use it see one value. */
    if (!definition->is_local && !definition->arity && tally.summary.level == LEVEL_CONSTANT)
        tally.summary.impure = false;
    return tally_store(spec, &tally, &definition->summary);
}

const struct ir *ir_make(struct spec *spec, struct ir node) {
    struct loader *loader = spec->loader;
    struct ir *made = arena_copy(&spec->arena, &node, sizeof node);
    made->summary = (struct ir_summary){0};
    made->operands = arena_copy(&spec->arena, node.operands, node.count * sizeof *node.operands);
    summarise_node(spec, made);
    if ((node.kind == IR_CALL || node.kind == IR_OPERATOR) && !node.definition->body)
        loader->met_open = true;
    if (loader->open_count)
        vector_push(&loader->fresh_nodes, made);
    return made;
}

struct ir_definition *definition_open(struct spec *spec, struct ir_definition head) {
    struct ir_definition *definition = arena_copy(&spec->arena, &head, sizeof head);
    definition->body = NULL;
    definition->summary = (struct ir_summary){.weight = IR_HEAVY};
    spec->loader->open_count++;
    vector_push(&spec->loader->fresh_definitions, definition);
    return definition;
}

static bool mark_if_recursive(void *context, const struct ir *node) {
    struct ir_definition *definition = context;
    if ((node->kind == IR_CALL || node->kind == IR_OPERATOR) && node->definition == definition)
        definition->is_recursive = true;
    if (node->kind == IR_LET && node->definition == definition)
        return false; /* that is another instance of it, in a new call of what is around it */
    /* Whatever reaches a recursive definition is heavy. */
    return !definition->is_recursive && node->summary.weight == IR_HEAVY;
}

static void settle(struct spec *spec) {
    struct loader *loader = spec->loader;
    for (bool changed = true; changed;) {
        changed = false;
        VECTOR_EACH(definition, &loader->fresh_definitions)
            changed |= summarise_definition(spec, *definition);
        VECTOR_EACH(node, &loader->fresh_nodes)
            changed |= summarise_node(spec, *node);
    }
    VECTOR_EACH(definition, &loader->fresh_definitions)
        ir_walk((*definition)->body, mark_if_recursive, *definition);
}

void definition_close(struct spec *spec, struct ir_definition *definition, const struct ir *body) {
    struct loader *loader = spec->loader;
    definition->body = body;
    summarise_definition(spec, definition);
    if (--loader->open_count)
        return;
    if (loader->met_open)
        settle(spec);
    loader->met_open = false;
    loader->fresh_nodes.count = loader->fresh_definitions.count = 0;
}

struct ir_binder *binder_new(struct spec *spec, struct ast_name name) {
    struct ir_binder binder = {name.text, name.span, name.arity};
    return arena_copy(&spec->arena, &binder, sizeof binder);
}

const struct ir_binder *ir_new_binder(struct spec *spec, const char *name, struct span span) {
    return binder_new(spec, (struct ast_name){arena_strdup(&spec->arena, name), span, 0});
}

static bool is_same_word(const void *item, const void *key) {
    struct string_buffer buffers[2];
    size_t lengths[2];
    const char *a = value_bytes(value_of(item), &buffers[0], &lengths[0]);
    const char *b = value_bytes(value_of(key), &buffers[1], &lengths[1]);
    return value_kind(value_of(item)) == value_kind(value_of(key)) && lengths[0] == lengths[1] &&
           !memcmp(a, b, lengths[0]);
}

static value keep_literal(struct spec *spec, value literal) {
    bool is_word =
        value_is_object(literal) && (value_is_string(literal) || value_is_model(literal));
    uint64_t hash = 0;
    if (is_word) {
        struct string_buffer buffer;
        hash = hash_string(value_bytes(literal, &buffer, NULL));
        const void *known =
            table_find(&spec->loader->words, hash, is_same_word, object_of(literal));
        if (known)
            return value_of(known);
    }
    literal = value_keep(literal);
    vector_push(&spec->literals, literal);
    if (is_word)
        table_add(&spec->loader->words, hash, object_of(literal));
    return literal;
}

const struct ir *ir_literal(struct spec *spec, struct span span, value literal) {
    literal = keep_literal(spec, literal);
    return ir_make(spec, (struct ir){.kind = IR_LITERAL, .span = span, .literal = literal});
}

const struct ir *ir_variable(struct spec *spec, struct span span, uint32_t variable) {
    return ir_make(spec, (struct ir){.kind = IR_VARIABLE, .span = span, .variable = variable});
}

const struct ir *ir_bound(struct spec *spec, struct span span, const struct ir_binder *binder) {
    return ir_make(spec, (struct ir){.kind = IR_BOUND, .span = span, .binder = binder});
}

const struct ir *ir_call(struct spec *spec, struct span span, const struct ir_definition *callee,
                         const struct ir *const *arguments) {
    return ir_make(spec,
                   (struct ir){IR_CALL, callee->arity, arguments, span, .definition = callee});
}

const struct ir *ir_let(struct spec *spec, struct span span, const struct ir_definition *definition,
                        const struct ir *body) {
    return ir_make(spec, (struct ir){IR_LET, 1, &body, span, .definition = definition});
}

const struct ir *ir_node(struct spec *spec, enum ir_kind kind, struct span span,
                         const struct ir *const *operands, size_t count) {
    return ir_make(spec, (struct ir){kind, count, operands, .span = span});
}

const struct ir *ir_unary(struct spec *spec, enum ir_kind kind, struct span span,
                          const struct ir *a) {
    return ir_node(spec, kind, span, &a, 1);
}

const struct ir *ir_binary(struct spec *spec, enum ir_kind kind, struct span span,
                           const struct ir *a, const struct ir *b) {
    return ir_node(spec, kind, span, (const struct ir *[]){a, b}, 2);
}

const struct ir *ir_binding(struct spec *spec, enum ir_kind kind, struct span span,
                            const struct ir_binder *binder, const struct ir *domain,
                            const struct ir *body) {
    const struct ir *operands[] = {domain, body};
    return ir_make(spec, (struct ir){kind, 2, operands, span, .binder = binder});
}

const struct ir *ir_rebuild(struct spec *spec, const struct ir *node,
                            const struct ir *const *operands) {
    struct ir copy = *node;
    copy.operands = operands;
    return ir_make(spec, copy);
}
