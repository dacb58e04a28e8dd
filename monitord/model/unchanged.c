/* Simplifies an action on the assumption that every primed variable equals its unprimed one. */
#include "model/safety.h"

enum { MAX_ATOMS = 8, FUEL = 20000 };

enum truth { TRUTH_FALSE, TRUTH_TRUE, TRUTH_UNKNOWN };

struct simplifier {
    struct terms *terms;
    size_t fuel;
};

/* Without primes, and with the definitions that hide primes opened. */
static const struct ir *bare(struct simplifier *simplifier, const struct ir *node) {
    for (;;) {
        bool hides =
            node->kind == IR_LET || (node->kind == IR_CALL && ir_level(node) >= LEVEL_ACTION);
        const struct ir *inner = node->kind == IR_PRIME ? node->operands[0]
                                 : hides                ? term_open(simplifier->terms, node)
                                                        : NULL;
        if (!inner)
            return node;
        node = inner;
    }
}

static bool same_head(const struct ir *a, const struct ir *b) {
    switch (a->kind) {
    case IR_LITERAL:
        return value_equal(a->literal, b->literal);
    case IR_VARIABLE:
        return a->variable == b->variable;
    case IR_CALL:
    case IR_OPERATOR:
        return a->definition == b->definition;
    case IR_NATIVE:
        return a->native == b->native;
    case IR_BOUND:
    case IR_CALL_PARAMETER:
        return a->binder == b->binder;
    default:
        return !ir_binds(a) || a->binder == b->binder;
    }
}

static bool same(struct simplifier *simplifier, const struct ir *a, const struct ir *b) {
    if (!simplifier->fuel || a->summary.impure || a->summary.enumerates)
        return false;
    simplifier->fuel--;
    a = bare(simplifier, a);
    b = bare(simplifier, b);
    if (a == b)
        return true;
    bool alike = a->kind == b->kind && a->count == b->count && same_head(a, b);
    for (size_t i = 0; alike && i < a->count; i++)
        alike = same(simplifier, a->operands[i], b->operands[i]);
    return alike;
}

/* A sum of expressions, each some number of times, and a constant. */
struct sum {
    const struct ir *atoms[MAX_ATOMS];
    int times[MAX_ATOMS];
    size_t count;
    int64_t constant;
};

static bool add(struct simplifier *simplifier, struct sum *sum, const struct ir *node, int sign) {
    node = bare(simplifier, node);
    value constant =
        ir_is_closed(node) ? term_try(simplifier->terms, node, (struct scope){0}) : VALUE_NONE;
    if (constant && value_is_int(constant))
        return sign > 0
                   ? !__builtin_add_overflow(sum->constant, value_as_int(constant), &sum->constant)
                   : !__builtin_sub_overflow(sum->constant, value_as_int(constant), &sum->constant);
    if (node->kind == IR_ADD || node->kind == IR_SUBTRACT)
        return add(simplifier, sum, node->operands[0], sign) &&
               add(simplifier, sum, node->operands[1], node->kind == IR_ADD ? sign : -sign);
    if (node->kind == IR_NEGATE)
        return add(simplifier, sum, node->operands[0], -sign);
    size_t at = 0;
    while (at < sum->count && !same(simplifier, sum->atoms[at], node))
        at++;
    if (at == MAX_ATOMS)
        return false;
    sum->count += at == sum->count;
    sum->atoms[at] = node;
    sum->times[at] += sign;
    return true;
}

static enum truth truth_if(bool holds) {
    return holds ? TRUTH_TRUE : TRUTH_FALSE;
}

static enum truth negation(enum truth truth) {
    return truth == TRUTH_UNKNOWN ? truth : truth_if(truth == TRUTH_FALSE);
}

/* a = b, or with `or_less` a <= b. */
static enum truth compare(struct simplifier *simplifier, const struct ir *a, const struct ir *b,
                          bool or_less) {
    struct sum sum = {0};
    if (!add(simplifier, &sum, a, 1) || !add(simplifier, &sum, b, -1))
        return TRUTH_UNKNOWN;
    for (size_t i = 0; i < sum.count; i++)
        if (sum.times[i])
            return TRUTH_UNKNOWN;
    return truth_if(or_less ? sum.constant <= 0 : sum.constant == 0);
}

static enum truth membership(struct simplifier *simplifier, const struct ir *member,
                             const struct ir *set) {
    set = bare(simplifier, set);
    bool holds = set->kind == IR_RANGE &&
                 compare(simplifier, set->operands[0], member, true) == TRUTH_TRUE &&
                 compare(simplifier, member, set->operands[1], true) == TRUTH_TRUE;
    for (size_t i = 0; i < set->count && !holds; i++)
        holds = (set->kind == IR_SET && same(simplifier, member, set->operands[i])) ||
                (set->kind == IR_UNION &&
                 membership(simplifier, member, set->operands[i]) == TRUTH_TRUE);
    return holds ? TRUTH_TRUE : TRUTH_UNKNOWN;
}

/* What is taken to be true: the bounds of the \A around, and the premises of =>. */
struct premise {
    const struct ir *formula;
    const struct premise *next;
};

static enum truth simplify(struct simplifier *simplifier, const struct ir *node,
                           const struct premise *premises);

static bool follows(struct simplifier *simplifier, const struct ir *premise,
                    const struct ir *node) {
    premise = bare(simplifier, premise);
    for (size_t i = 0; premise->kind == IR_AND && i < premise->count; i++)
        if (follows(simplifier, premise->operands[i], node))
            return true;
    return same(simplifier, premise, node);
}

static enum truth junction(struct simplifier *simplifier, const struct ir *node,
                           const struct premise *premises) {
    enum truth deciding = truth_if(node->kind == IR_OR), result = negation(deciding);
    for (size_t i = 0; i < node->count; i++) {
        enum truth truth = simplify(simplifier, node->operands[i], premises);
        if (truth == deciding)
            return truth;
        if (truth == TRUTH_UNKNOWN)
            result = truth;
    }
    return result;
}

static enum truth given(struct simplifier *simplifier, const struct ir *premise,
                        const struct ir *node, const struct premise *premises) {
    return simplify(simplifier, node, &(struct premise){premise, premises});
}

static enum truth conditional(struct simplifier *simplifier, const struct ir *node,
                              const struct premise *premises) {
    enum truth condition = simplify(simplifier, node->operands[0], premises);
    enum truth then = given(simplifier, node->operands[0], node->operands[1], premises);
    enum truth otherwise =
        node->kind == IR_IF ? simplify(simplifier, node->operands[2], premises) : TRUTH_TRUE;
    if (condition != TRUTH_UNKNOWN)
        return condition == TRUTH_TRUE ? then : otherwise;
    return then == otherwise ? then : TRUTH_UNKNOWN;
}

static enum truth quantified(struct simplifier *simplifier, const struct ir *node,
                             const struct premise *premises) {
    struct spec *spec = simplifier->terms->spec;
    const struct ir *bound = ir_binary(spec, IR_IN, node->span,
                                       ir_bound(spec, node->span, node->binder), node->operands[0]);
    enum truth body = given(simplifier, bound, node->operands[1], premises);
    return body == truth_if(node->kind == IR_FORALL) ? body : TRUTH_UNKNOWN;
}

static enum truth relation(struct simplifier *simplifier, const struct ir *node) {
    const struct ir *a = node->operands[0], *b = node->operands[1];
    switch (node->kind) {
    case IR_EQUAL:
    case IR_EQUIVALENT:
        return compare(simplifier, a, b, false);
    case IR_NOT_EQUAL:
        return negation(compare(simplifier, a, b, false));
    case IR_LESS_EQUAL:
        return compare(simplifier, a, b, true);
    case IR_GREATER:
        return negation(compare(simplifier, a, b, true));
    case IR_GREATER_EQUAL:
        return compare(simplifier, b, a, true);
    case IR_LESS:
        return negation(compare(simplifier, b, a, true));
    case IR_IN:
        return membership(simplifier, a, b);
    default: {
        bool is_reflexive = node->kind == IR_SUBSETEQ || ir_is_native(node, "IsPrefix") ||
                            ir_is_native(node, "IsSuffix");
        return is_reflexive && same(simplifier, a, b) ? TRUTH_TRUE : TRUTH_UNKNOWN;
    }
    }
}

static enum truth simplify(struct simplifier *simplifier, const struct ir *node,
                           const struct premise *premises) {
    if (!simplifier->fuel)
        return TRUTH_UNKNOWN;
    simplifier->fuel--;
    node = bare(simplifier, node);
    for (const struct premise *premise = premises; premise; premise = premise->next)
        if (follows(simplifier, premise->formula, node))
            return TRUTH_TRUE;
    switch (node->kind) {
    case IR_LITERAL:
        return value_is_bool(node->literal) ? truth_if(node->literal == VALUE_TRUE) : TRUTH_UNKNOWN;
    case IR_UNCHANGED:
    case IR_BOX_ACTION:
        return TRUTH_TRUE;
    case IR_ANGLE_ACTION:
        return TRUTH_FALSE;
    case IR_NOT:
        return negation(simplify(simplifier, node->operands[0], premises));
    case IR_AND:
    case IR_OR:
        return junction(simplifier, node, premises);
    case IR_IF:
    case IR_IMPLIES:
        return conditional(simplifier, node, premises);
    case IR_FORALL:
    case IR_EXISTS:
        return quantified(simplifier, node, premises);
    default:
        return node->count == 2 ? relation(simplifier, node) : TRUTH_UNKNOWN;
    }
}

bool holds_when_unchanged(struct terms *terms, const struct ir *action) {
    return simplify(&(struct simplifier){terms, FUEL}, action, NULL) == TRUTH_TRUE;
}
