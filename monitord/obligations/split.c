#include "obligations/split.h"

struct splitter {
    struct scope *scope;
    enum reach reach;
    piece_list pieces;
};

static void split(struct splitter *self, const struct formula *formula);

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
static bool has_outer(const struct splitter *self, const struct formula *formula) {
    if (formula->kind == FORMULA_FORALL)
        return formula->is_temporal &&
               (self->reach == REACH_ANY_SET || has_constant_domain(formula));
    if (formula->kind == FORMULA_OR)
        return sole_temporal(formula) && has_outer(self, sole_temporal(formula));
    bool is_found = formula->kind == FORMULA_ALWAYS;
    for (uint32_t i = 0; formula->kind == FORMULA_AND && i < formula->count; i++)
        is_found |= has_outer(self, formula->operands[i]);
    return is_found;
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

static void split_forall(struct splitter *self, const struct formula *formula) {
    size_t first = self->pieces.count;
    split(self, formula_body(formula));
    for (size_t i = first; i < self->pieces.count; i++) {
        struct piece *piece = &self->pieces.items[i];
        struct quantifier_chain chain = {formula, piece->quantifiers};
        piece->quantifiers = arena_copy(&self->scope->arena, &chain, sizeof chain);
        if (!has_constant_domain(formula))
            piece->body = unless(self->scope, outside_domain(self->scope, formula), piece->body);
    }
}

static void split_always(struct splitter *self, const struct formula *formula) {
    size_t first = self->pieces.count;
    split(self, formula_body(formula));
    for (size_t i = first; i < self->pieces.count; i++) {
        struct piece *piece = &self->pieces.items[i];
        piece->body = formula_always(self->scope, formula->span, piece->body);
    }
}

static void split_disjunction(struct splitter *self, const struct formula *formula) {
    size_t first = self->pieces.count;
    const struct formula *sole = sole_temporal(formula);
    split(self, sole);
    for (size_t i = first; i < self->pieces.count; i++) {
        struct piece *piece = &self->pieces.items[i];
        for (uint32_t j = formula->count; j-- > 0;)
            if (formula->operands[j] != sole)
                piece->body = unless(self->scope, formula->operands[j], piece->body);
    }
}

static void split_conjunction(struct splitter *self, const struct formula *formula) {
    formula_list rest = {0};
    for (uint32_t i = 0; i < formula->count; i++) {
        if (has_outer(self, formula->operands[i]))
            split(self, formula->operands[i]);
        else
            vector_push(&rest, formula->operands[i]);
    }
    if (rest.count)
        split(self, formula_join(self->scope, FORMULA_AND, formula->span, rest.items, rest.count));
    vector_free(&rest);
}

static void split(struct splitter *self, const struct formula *formula) {
    if (!has_outer(self, formula))
        vector_push(&self->pieces, (struct piece){.body = formula});
    else if (formula->kind == FORMULA_FORALL)
        split_forall(self, formula);
    else if (formula->kind == FORMULA_ALWAYS)
        split_always(self, formula);
    else if (formula->kind == FORMULA_OR)
        split_disjunction(self, formula);
    else
        split_conjunction(self, formula);
}

piece_list formula_split(struct scope *scope, const struct formula *formula, enum reach reach) {
    struct splitter splitter = {.scope = scope, .reach = reach};
    split(&splitter, formula);
    return splitter.pieces;
}
