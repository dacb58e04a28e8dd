#include "obligations/split.h"

/* The one temporal operand of a disjunction, or NULL. */
static const struct formula *sole_temporal(const struct formula *disjunction) {
    const struct formula *found = NULL;
    for (uint32_t i = 0; i < disjunction->count; i++) {
        if (disjunction->operands[i]->is_temporal && found)
            return NULL;
        if (disjunction->operands[i]->is_temporal)
            found = disjunction->operands[i];
    }
    return found;
}

/* Whether it has an outer \A or []. */
static bool has_outer(const struct formula *formula) {
    const struct formula *sole = formula->kind == FORMULA_OR ? sole_temporal(formula) : NULL;
    if (formula->kind == FORMULA_AND)
        for (uint32_t i = 0; i < formula->count; i++)
            if (has_outer(formula->operands[i]))
                return true;
    return sole ? has_outer(sole)
                : formula->kind == FORMULA_ALWAYS ||
                      (formula->kind == FORMULA_FORALL && formula->is_temporal);
}

static bool varies(void *context, const struct formula *formula) {
    (void)context;
    return formula->atom ? ir_level(formula->atom->node) != LEVEL_CONSTANT
                         : formula_is_quantifier(formula);
}

/* way_out \/ body. A constant way out goes within a [], where it keeps its meaning. */
static const struct formula *unless(struct scope *scope, const struct formula *way_out,
                                    const struct formula *body) {
    if (body->kind != FORMULA_ALWAYS || formula_find(way_out, varies, NULL))
        return formula_pair(scope, FORMULA_OR, body->span, way_out, body);
    return formula_always(scope, body->span,
                          formula_pair(scope, FORMULA_OR, body->span, way_out, formula_body(body)));
}

static const struct formula *outside_domain(struct scope *scope, const struct formula *quantifier) {
    const struct ir *domain = quantifier->domain;
    const struct ir *name = ir_bound(scope->spec, domain->span, quantifier->binder);
    const struct ir *inside = ir_binary(scope->spec, IR_IN, domain->span, name, domain);
    const char *text = arena_printf(&scope->arena, "%s \\in %s", quantifier->binder->name,
                                    scope_quote(scope, domain->span));
    return formula_literal(scope, atom_new(scope, ATOM_STATE, inside, text), false);
}

static void split_forall(struct scope *scope, const struct formula *formula, piece_list *pieces) {
    size_t first = pieces->count;
    formula_split(scope, formula_body(formula), pieces);
    for (size_t i = first; i < pieces->count; i++) {
        struct piece *piece = &pieces->items[i];
        struct quantifier_chain chain = {formula, piece->quantifiers};
        piece->quantifiers = arena_copy(&scope->arena, &chain, sizeof chain);
        if (!has_constant_domain(formula))
            piece->body = unless(scope, outside_domain(scope, formula), piece->body);
    }
}

static void split_always(struct scope *scope, const struct formula *formula, piece_list *pieces) {
    size_t first = pieces->count;
    formula_split(scope, formula_body(formula), pieces);
    for (size_t i = first; i < pieces->count; i++)
        pieces->items[i].body = formula_always(scope, formula->span, pieces->items[i].body);
}

static void split_disjunction(struct scope *scope, const struct formula *formula,
                              piece_list *pieces) {
    size_t first = pieces->count;
    const struct formula *sole = sole_temporal(formula);
    formula_split(scope, sole, pieces);
    for (size_t i = first; i < pieces->count; i++)
        for (uint32_t j = formula->count; j-- > 0;)
            if (formula->operands[j] != sole)
                pieces->items[i].body = unless(scope, formula->operands[j], pieces->items[i].body);
}

static void split_conjunction(struct scope *scope, const struct formula *formula,
                              piece_list *pieces) {
    formula_list rest = {0};
    for (uint32_t i = 0; i < formula->count; i++) {
        if (has_outer(formula->operands[i]))
            formula_split(scope, formula->operands[i], pieces);
        else
            vector_push(&rest, formula->operands[i]);
    }
    if (rest.count)
        vector_push(pieces, (struct piece){.body = formula_join(scope, FORMULA_AND, formula->span,
                                                                rest.items, rest.count)});
    vector_free(&rest);
}

void formula_split(struct scope *scope, const struct formula *formula, piece_list *pieces) {
    if (!has_outer(formula))
        vector_push(pieces, (struct piece){.body = formula});
    else if (formula->kind == FORMULA_FORALL)
        split_forall(scope, formula, pieces);
    else if (formula->kind == FORMULA_ALWAYS)
        split_always(scope, formula, pieces);
    else if (formula->kind == FORMULA_OR)
        split_disjunction(scope, formula, pieces);
    else
        split_conjunction(scope, formula, pieces);
}
