#include "obligations/normalise.h"

enum { MOST_NODES = 20000 };

struct normaliser {
    struct scope *scope;
    struct spec *spec;
    VECTOR(struct atom *) atoms;
    size_t nodes;
    struct error *error;
};

static const struct formula *translate(struct normaliser *self, const struct ir *written,
                                       bool truth);

static const struct formula *refuse(struct normaliser *self, const struct ir *node,
                                    const char *reason) {
    span_error(self->error, node->span, "%s", reason);
    return NULL;
}

static const struct formula *literal(struct normaliser *self, enum atom_kind kind,
                                     const struct ir *node, const char *text, bool positive) {
    VECTOR_EACH(atom, &self->atoms)
        if ((*atom)->node == node && (*atom)->kind == kind)
            return formula_literal(self->scope, *atom, positive);
    struct atom *atom = atom_new(self->scope, kind, node, text);
    atom->bit = self->atoms.count < 64 ? (uint64_t)1 << self->atoms.count : 0;
    vector_push(&self->atoms, atom);
    return formula_literal(self->scope, atom, positive);
}

static const struct ir *with_truth(struct spec *spec, const struct ir *node, bool truth) {
    return truth ? node : ir_unary(spec, IR_NOT, node->span, node);
}

static const struct ir *as_event(struct spec *spec, const struct ir *written, bool truth);

/* A conjunction is an event if one part is and the rest are state formulas; a disjunction, if all
 * its parts are. */
static const struct ir *junction_as_event(struct spec *spec, const struct ir *node, bool truth) {
    bool needs_all = shape_junction(node, truth) == JUNCTION_ALL;
    const struct ir **parts = arena_alloc(&spec->arena, node->count * sizeof *parts);
    for (uint32_t i = 0; i < node->count; i++) {
        const struct ir *operand = node->operands[i];
        bool wanted = shape_operand_truth(node, i, truth);
        bool is_condition = needs_all && ir_level(operand) < LEVEL_ACTION;
        parts[i] =
            is_condition ? with_truth(spec, operand, wanted) : as_event(spec, operand, wanted);
        if (!parts[i])
            return NULL;
    }
    return ir_node(spec, needs_all ? IR_AND : IR_OR, node->span, parts, node->count);
}

/* An action that holds where the node has the given truth, if no stutter gives it that truth. */
static const struct ir *as_event(struct spec *spec, const struct ir *written, bool truth) {
    if (ir_level(written) != LEVEL_ACTION)
        return NULL;
    const struct ir *node = shape_open(spec, written);
    if (shape_junction(node, truth))
        return junction_as_event(spec, node, truth);
    if (node->kind == IR_NOT)
        return as_event(spec, node->operands[0], !truth);
    if (node->kind == IR_ANGLE_ACTION && truth)
        return node;
    if (node->kind == IR_BOX_ACTION && !truth)
        return ir_binary(spec, IR_ANGLE_ACTION, node->span,
                         with_truth(spec, node->operands[0], false), node->operands[1]);
    if (node->kind != (truth ? IR_EXISTS : IR_FORALL))
        return NULL;
    const struct ir *body = as_event(spec, node->operands[1], truth);
    return body ? ir_binding(spec, IR_EXISTS, node->span, node->binder, node->operands[0], body)
                : NULL;
}

static const struct formula *event_literal(struct normaliser *self, const struct ir *written,
                                           bool truth) {
    const struct ir *event = as_event(self->spec, written, true);
    const char *format = event ? "%s" : "~(%s)";
    bool positive = event ? truth : !truth;
    if (!event)
        event = as_event(self->spec, written, false);
    if (!event)
        return NULL;
    const char *text = scope_quote(self->scope, written->span);
    return literal(self, ATOM_EVENT, event, arena_printf(&self->scope->arena, format, text),
                   positive);
}

static enum formula_kind all_or_any(bool needs_all) {
    return needs_all ? FORMULA_AND : FORMULA_OR;
}

/* This and `modal` give NULL for an operand that was refused. */
static const struct formula *pair(struct normaliser *self, struct span span, bool needs_all,
                                  const struct formula *first, const struct formula *second) {
    return first && second ? formula_pair(self->scope, all_or_any(needs_all), span, first, second)
                           : NULL;
}

static const struct formula *modal(struct normaliser *self, struct span span, bool is_always,
                                   const struct formula *body) {
    enum formula_kind kind = is_always ? FORMULA_ALWAYS : FORMULA_EVENTUALLY;
    return body ? formula_modal(self->scope, kind, span, body) : NULL;
}

static const struct formula *junction(struct normaliser *self, const struct ir *node, bool truth) {
    const struct formula **parts = arena_alloc(&self->scope->arena, node->count * sizeof *parts);
    for (uint32_t i = 0; i < node->count; i++) {
        parts[i] = translate(self, node->operands[i], shape_operand_truth(node, i, truth));
        if (!parts[i])
            return NULL;
    }
    enum formula_kind kind = all_or_any(shape_junction(node, truth) == JUNCTION_ALL);
    return formula_join(self->scope, kind, node->span, parts, node->count);
}

/* (condition => then) /\ (~condition => otherwise) */
static const struct formula *choice(struct normaliser *self, const struct ir *node,
                                    const struct formula *then, const struct formula *otherwise) {
    if (!then || !otherwise)
        return NULL;
    const struct ir *condition = node->operands[0];
    then = pair(self, node->span, false, translate(self, condition, false), then);
    otherwise = pair(self, node->span, false, translate(self, condition, true), otherwise);
    return pair(self, node->span, true, then, otherwise);
}

static const struct formula *fairness(struct normaliser *self, const struct ir *node, bool truth) {
    struct scope *scope = self->scope;
    struct span span = node->span;
    const struct ir *action = node->operands[0], *subscript = node->operands[1];
    const struct ir *step = ir_binary(self->spec, IR_ANGLE_ACTION, span, action, subscript);
    const char *text = arena_printf(&scope->arena, "<<%s>>_%s", scope_quote(scope, action->span),
                                    scope_quote(scope, subscript->span));
    const struct formula *taken = literal(self, ATOM_EVENT, step, text, truth);
    const struct formula *disabled =
        literal(self, ATOM_ENABLED, step, arena_printf(&scope->arena, "ENABLED %s", text), !truth);
    if (node->kind == IR_STRONG_FAIR)
        return pair(self, span, !truth,
                    modal(self, span, !truth, modal(self, span, truth, disabled)),
                    modal(self, span, truth, modal(self, span, !truth, taken)));
    const struct formula *ends =
        modal(self, span, !truth, pair(self, span, !truth, taken, disabled));
    return modal(self, span, truth, pair(self, span, !truth, disabled, ends));
}

/* \E x \in S : P(x), as one atom where it can be: then S may be infinite. */
static const struct formula *exists(struct normaliser *self, const struct ir *node,
                                    const struct ir_binder *binder, const struct formula *body) {
    const struct formula *whole = formula_quantify(self->scope, FORMULA_EXISTS, node, binder, body);
    if (!body->atom || body->atom->kind == ATOM_ENABLED || (body->reads_steps && !body->positive))
        return whole;
    const struct ir *each = with_truth(self->spec, body->atom->node, body->positive);
    const struct ir *some =
        ir_binding(self->spec, IR_EXISTS, node->span, binder, whole->domain, each);
    struct text text = {0};
    formula_print(&text, whole);
    const char *kept = arena_strdup(&self->scope->arena, text_string(&text));
    text_free(&text);
    return literal(self, body->atom->kind, some, kept, true);
}

/* Each quantifier gets a binder, and so a slot, of its own: a definition may be used twice. */
static const struct formula *quantifier(struct normaliser *self, const struct ir *node,
                                        bool truth) {
    if (ir_level(node->operands[0]) > LEVEL_STATE)
        return refuse(self, node->operands[0], "a quantifier's set must not be primed");
    const struct ir_binder *binder = ir_new_binder(self->spec, node->binder->name, node->span);
    const struct ir *name = ir_bound(self->spec, node->binder->span, binder);
    const struct formula *body = translate(
        self, ir_substitute(self->spec, node->operands[1], &node->binder, &name, 1), truth);
    if (!body)
        return NULL;
    if ((node->kind == IR_FORALL) == truth)
        return formula_quantify(self->scope, FORMULA_FORALL, node, binder, body);
    if (body->kind == FORMULA_EVENTUALLY && !formula_body(body)->is_temporal &&
        ir_level(node->operands[0]) == LEVEL_CONSTANT)
        return modal(self, node->span, false, exists(self, node, binder, formula_body(body)));
    return exists(self, node, binder, body);
}

/* NULL, with the error, for an operator that has no place in the normal form. */
static const struct formula *compound(struct normaliser *self, const struct ir *node, bool truth) {
    const struct ir *const *operands = node->operands;
    switch (node->kind) {
    case IR_AND:
    case IR_OR:
    case IR_IMPLIES:
        return junction(self, node, truth);
    case IR_NOT:
        return translate(self, operands[0], !truth);
    case IR_EQUIVALENT:
        return choice(self, node, translate(self, operands[1], truth),
                      translate(self, operands[1], !truth));
    case IR_IF:
        return choice(self, node, translate(self, operands[1], truth),
                      translate(self, operands[2], truth));
    case IR_FORALL:
    case IR_EXISTS:
        return quantifier(self, node, truth);
    case IR_ALWAYS:
    case IR_EVENTUALLY:
        return modal(self, node->span, (node->kind == IR_ALWAYS) == truth,
                     translate(self, operands[0], truth));
    case IR_LEADS_TO:
        return modal(self, node->span, truth,
                     pair(self, node->span, !truth, translate(self, operands[0], !truth),
                          modal(self, node->span, !truth, translate(self, operands[1], truth))));
    case IR_WEAK_FAIR:
    case IR_STRONG_FAIR:
        return fairness(self, node, truth);
    case IR_WHILE_PLUS:
        return refuse(self, node, "-+-> cannot be monitored: a run does not show who moved first");
    default:
        return refuse(self, node,
                      ir_level(node) == LEVEL_ACTION
                          ? "stutters would change the truth of this action: write <<A>>_v or [A]_v"
                          : "a temporal formula cannot be monitored within this operator, nor in "
                            "a recursive definition");
    }
}

static bool is_connective(const struct ir *node) {
    return shape_junction(node, true) || node->kind == IR_NOT;
}

/* A state formula is one atom, but for each ENABLED at its top: only the model can tell whether an
 * action that draws from an infinite set is enabled. */
static const struct formula *state_formula(struct normaliser *self, const struct ir *written,
                                           bool truth) {
    const char *text = scope_quote(self->scope, written->span);
    if (written->kind == IR_NOT)
        return translate(self, written->operands[0], !truth);
    if (written->summary.enumerates) {
        const struct ir *node = shape_open(self->spec, written);
        if (node->kind == IR_ENABLED)
            return literal(self, ATOM_ENABLED, node->operands[0], text, truth);
        if (is_connective(node))
            return compound(self, node, truth);
    }
    return literal(self, ATOM_STATE, written, text, truth);
}

static const struct formula *translate(struct normaliser *self, const struct ir *written,
                                       bool truth) {
    if (++self->nodes > MOST_NODES)
        return refuse(self, written, "the formula is too large to monitor");
    if (ir_level(written) <= LEVEL_STATE)
        return state_formula(self, written, truth);
    const struct formula *event = event_literal(self, written, truth);
    return event ? event : compound(self, shape_open(self->spec, written), truth);
}

const struct formula *normalise(struct scope *scope, const struct ir *node, struct error *error) {
    struct normaliser self = {.scope = scope, .spec = scope->spec, .error = error};
    const struct ir *unsupported = node->summary.unsupported;
    if (unsupported)
        return refuse(&self, unsupported, unsupported->reason);
    const struct formula *formula = translate(&self, node, true);
    vector_free(&self.atoms);
    if (formula && formula->reads_steps)
        return refuse(&self, shape_open(self.spec, node),
                      "an action formula must stand within a [] or a <>");
    return formula;
}
