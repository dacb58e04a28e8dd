#include "obligations/formula.h"

static struct formula *make(struct scope *scope, enum formula_kind kind, struct span span,
                            const struct formula *const *operands, size_t count) {
    struct formula *formula = arena_alloc(&scope->arena, sizeof *formula);
    *formula = (struct formula){.kind = kind, .span = span, .count = (uint32_t)count};
    if (count)
        formula->operands = arena_copy(&scope->arena, operands, count * sizeof *operands);
    formula->is_temporal = formula_has_cases(formula);
    size_t temporal_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (operands[i]->is_temporal && !temporal_count++)
            formula->core = operands[i]->core;
        formula->is_temporal |= operands[i]->is_temporal;
        formula->reads_steps |= operands[i]->reads_steps && !formula_has_cases(formula);
    }
    if (temporal_count != 1 || (kind != FORMULA_AND && kind != FORMULA_OR))
        formula->core = formula;
    return formula;
}

const struct formula *formula_literal(struct scope *scope, struct atom *atom, bool positive) {
    struct formula *literal = make(scope, FORMULA_LITERAL, atom->node->span, NULL, 0);
    literal->atom = atom;
    literal->positive = positive;
    literal->reads_steps = atom->kind == ATOM_EVENT;
    return literal;
}

static const struct formula *eventually(struct scope *scope, struct span span,
                                        const struct formula *body, enum window window) {
    struct formula *formula = make(scope, FORMULA_EVENTUALLY, span, &body, 1);
    formula->window = window;
    return formula;
}

const struct formula *formula_modal(struct scope *scope, enum formula_kind kind, struct span span,
                                    const struct formula *body) {
    if (body->kind == kind)
        return body;
    if (body->kind == FORMULA_EVENTUALLY) {
        const struct formula *goal = formula_body(body);
        if (!goal->is_temporal && !goal->reads_steps)
            body = eventually(scope, body->span, goal, WINDOW_FROM_LAST);
    }
    return make(scope, kind, span, &body, 1);
}

const struct formula *formula_always(struct scope *scope, struct span span,
                                     const struct formula *body) {
    return body->kind == FORMULA_ALWAYS ? body : make(scope, FORMULA_ALWAYS, span, &body, 1);
}

/* Whether it is []<>F (for FORMULA_ALWAYS) or <>[]F. */
static bool alternates(const struct formula *formula, enum formula_kind outer) {
    return formula->kind == outer && formula_has_cases(formula_body(formula));
}

/* <>[]F \/ []<>G */
static const struct formula *strong_fairness(struct scope *scope, struct span span,
                                             const struct formula *settles,
                                             const struct formula *goal) {
    const struct formula *ways[] = {formula_body(formula_body(settles)),
                                    eventually(scope, span, goal, WINDOW_NONE), settles};
    return formula_always(scope, span, make(scope, FORMULA_OR, span, ways, COUNT_OF(ways)));
}

/* Makes one of all the disjuncts []<>G, and joins that to each <>[]F. */
static void merge_recurrences(struct scope *scope, struct span span, formula_list *disjuncts) {
    formula_list goals = {0};
    for (size_t i = 0; i < disjuncts->count;) {
        const struct formula *disjunct = disjuncts->items[i];
        if (alternates(disjunct, FORMULA_ALWAYS)) {
            vector_push(&goals, formula_body(formula_body(disjunct)));
            vector_remove(disjuncts, i);
        } else {
            i++;
        }
    }
    if (!goals.count)
        return;
    const struct formula *goal = formula_join(scope, FORMULA_OR, span, goals.items, goals.count);
    vector_free(&goals);
    bool is_joined = false;
    VECTOR_EACH(disjunct, disjuncts) {
        if (alternates(*disjunct, FORMULA_EVENTUALLY)) {
            *disjunct = strong_fairness(scope, span, *disjunct, goal);
            is_joined = true;
        }
    }
    if (!is_joined) {
        const struct formula *comes = formula_modal(scope, FORMULA_EVENTUALLY, span, goal);
        vector_push(disjuncts, formula_modal(scope, FORMULA_ALWAYS, span, comes));
    }
}

const struct formula *formula_join(struct scope *scope, enum formula_kind kind, struct span span,
                                   const struct formula *const *operands, size_t count) {
    formula_list flat = {0};
    for (size_t i = 0; i < count; i++) {
        bool is_alike = operands[i]->kind == kind;
        for (uint32_t j = 0; j < (is_alike ? operands[i]->count : 1); j++)
            vector_push(&flat, is_alike ? operands[i]->operands[j] : operands[i]);
    }
    size_t alternating = 0;
    VECTOR_EACH(operand, &flat)
        alternating +=
            alternates(*operand, FORMULA_ALWAYS) || alternates(*operand, FORMULA_EVENTUALLY);
    if (kind == FORMULA_OR && alternating > 1)
        merge_recurrences(scope, span, &flat);
    const struct formula *joined =
        flat.count == 1 ? flat.items[0] : make(scope, kind, span, flat.items, flat.count);
    vector_free(&flat);
    return joined;
}

const struct formula *formula_pair(struct scope *scope, enum formula_kind kind, struct span span,
                                   const struct formula *first, const struct formula *second) {
    return formula_join(scope, kind, span, (const struct formula *[]){first, second}, 2);
}

const struct formula *formula_quantify(struct scope *scope, enum formula_kind kind,
                                       const struct ir *quantifier, const struct ir_binder *binder,
                                       const struct formula *body) {
    struct formula *formula = make(scope, kind, quantifier->span, &body, 1);
    formula->binder = binder;
    formula->slot = scope_slot(scope, binder);
    formula->domain = quantifier->operands[0];
    formula->members = scope_compile(scope, formula->domain);
    return formula;
}

const struct formula *formula_find(const struct formula *formula, formula_test *test,
                                   void *context) {
    const struct formula *found = test(context, formula) ? formula : NULL;
    for (uint32_t i = 0; i < formula->count && !found; i++)
        found = formula_find(formula->operands[i], test, context);
    return found;
}

static bool has_kind(void *kind, const struct formula *formula) {
    return formula->kind == *(enum formula_kind *)kind;
}

bool formula_contains(const struct formula *formula, enum formula_kind kind) {
    return formula_find(formula, has_kind, &kind) != NULL;
}

struct atom *formula_awaited_event(const struct formula *formula) {
    if (formula->atom)
        return formula->reads_steps && formula->positive ? formula->atom : NULL;
    struct atom *event = NULL;
    for (uint32_t i = 0; i < formula->count && !event && !formula_is_quantifier(formula); i++)
        event = formula_awaited_event(formula->operands[i]);
    return event;
}

static void print_operand(struct text *out, const struct formula *operand, bool binds_tightly) {
    bool is_bracketed = operand->atom
                            ? binds_tightly && operand->positive && strchr(operand->atom->text, ' ')
                            : !formula_has_cases(operand);
    text_add(out, is_bracketed ? "(" : "");
    formula_print(out, operand);
    text_add(out, is_bracketed ? ")" : "");
}

void formula_print(struct text *out, const struct formula *formula) {
    if (formula->atom) {
        text_printf(out, formula->positive ? "%s" : "~(%s)", formula->atom->text);
    } else if (formula_has_cases(formula)) {
        text_add(out, formula->kind == FORMULA_ALWAYS ? "[]" : "<>");
        print_operand(out, formula_body(formula), true);
    } else if (formula_is_quantifier(formula)) {
        text_printf(out, "\\%c %s \\in ", formula->kind == FORMULA_FORALL ? 'A' : 'E',
                    formula->binder->name);
        span_quote(out, formula->domain->span);
        text_add(out, " : ");
        formula_print(out, formula_body(formula));
    } else {
        for (uint32_t i = 0; i < formula->count; i++) {
            if (i)
                text_add(out, formula->kind == FORMULA_AND ? " /\\ " : " \\/ ");
            print_operand(out, formula->operands[i], false);
        }
    }
}
