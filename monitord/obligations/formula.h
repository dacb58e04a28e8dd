/* A temporal formula in the normal form of docs/obligations.md. Formulas never change, and live in
 * the scope's arena. */
#pragma once

#include "obligations/atom.h"

enum formula_kind {
    FORMULA_LITERAL,
    FORMULA_AND,
    FORMULA_OR,
    FORMULA_FORALL,
    FORMULA_EXISTS,
    FORMULA_ALWAYS,
    FORMULA_EVENTUALLY,
};

enum window {
    WINDOW_WHOLE,
    WINDOW_FROM_LAST, /* of []<>P: counted from the last step at which P can have held */
    WINDOW_NONE,      /* of strong fairness: late from the start */
};

struct formula {
    enum formula_kind kind;
    uint32_t count;
    const struct formula *const *operands;
    struct span span;

    bool is_temporal; /* it has a [] or a <> */
    bool reads_steps; /* it has an event outside every [] and <> */

    /* What its residual is a residual of: itself, or for a junction with one temporal operand,
     * whose others are decided at once, that operand's core. */
    const struct formula *core;

    struct atom *atom; /* of a literal */
    bool positive;

    enum window window;

    const struct ir_binder *binder; /* of a quantifier */
    uint32_t slot;
    const struct ir *domain;
    struct code members;
};

typedef VECTOR(const struct formula *) formula_list;

static inline const struct formula *formula_body(const struct formula *formula) {
    return formula->operands[0];
}

/* Whether it stands as its worst part does, rather than as its best. */
static inline bool formula_needs_all(const struct formula *formula) {
    return formula->kind == FORMULA_AND || formula->kind == FORMULA_FORALL ||
           formula->kind == FORMULA_ALWAYS;
}

static inline bool formula_is_quantifier(const struct formula *formula) {
    return formula->kind == FORMULA_FORALL || formula->kind == FORMULA_EXISTS;
}

static inline bool formula_has_cases(const struct formula *formula) {
    return formula->kind >= FORMULA_ALWAYS;
}

/* These apply the normal form's rewriting. */

const struct formula *formula_literal(struct scope *scope, struct atom *atom, bool positive);
/* /\ or \/. */
const struct formula *formula_join(struct scope *scope, enum formula_kind kind, struct span span,
                                   const struct formula *const *operands, size_t count);
const struct formula *formula_pair(struct scope *scope, enum formula_kind kind, struct span span,
                                   const struct formula *first, const struct formula *second);
/* [] or <>. */
const struct formula *formula_modal(struct scope *scope, enum formula_kind kind, struct span span,
                                    const struct formula *body);
/* []body, where the two were not written together: with no rewriting but of [][]. */
const struct formula *formula_always(struct scope *scope, struct span span,
                                     const struct formula *body);
const struct formula *formula_quantify(struct scope *scope, enum formula_kind kind,
                                       const struct ir *quantifier, const struct ir_binder *binder,
                                       const struct formula *body);

/* The first of the formula and its parts that passes the test, outermost first; or NULL. */
typedef bool formula_test(void *context, const struct formula *formula);
const struct formula *formula_find(const struct formula *formula, formula_test *test,
                                   void *context);
bool formula_contains(const struct formula *formula, enum formula_kind kind);
/* The first event that stands in it under no negation and no quantifier, or NULL. */
struct atom *formula_awaited_event(const struct formula *formula);

void formula_print(struct text *out, const struct formula *formula);
