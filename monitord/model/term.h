/* A term is an expression of the model, ready to be evaluated by itself. Its free names are
 * unknowns, each of which has one cell that whoever evaluates fills and empties again. */
#pragma once

#include "base/table.h"
#include "eval/eval.h"
#include "model/shape.h"

/* A bound name, or a variable of the state that is being worked out. */
struct unknown {
    value held;  /* the cell of a bound name */
    value *cell; /* VALUE_NONE while it is open */
    const char *name;
    const struct ir_binder *binder; /* NULL for a variable */
    uint32_t variable;
    const struct shape *shape;
};

struct term {
    const struct ir *node;
    value constant;    /* remembered, where it has one value for ever */
    const value *cell; /* where the value of a constant or a bound name stands; else NULL */
    struct unknown **needs;
    uint32_t need_count;
    struct term *sides[2];   /* of = or #, where both may be had without the evaluator */
    struct program *program; /* compiled at first use */
    const struct ir *opened;
    const struct spared *spared; /* what term_sparing has made of it */
};

/* Start with terms_begin. */
struct terms {
    struct spec *spec;
    struct evaluator *evaluator;
    struct table by_node, by_binder;
    struct unknown *variables;
    value *cells; /* of the variables, as a state */
    value *arguments;
    size_t argument_capacity;
    struct unknown *missing; /* what the last evaluation that gave EVAL_UNSET lacked */
};

/* The states that unprimed and primed variables are read from. */
struct scope {
    const value *current, *next;
};

void terms_begin(struct terms *terms, struct spec *spec, struct evaluator *evaluator);
void terms_free(struct terms *terms);

struct term *term_of(struct terms *terms, const struct ir *node);
struct unknown *unknown_of(struct terms *terms, const struct ir_binder *binder);

enum eval_result term_compute(struct terms *terms, struct term *term, struct scope scope,
                              value *result);

enum eval_result term_decide(struct terms *terms, struct term *term, struct scope scope,
                             bool *holds);

/* The value, if it is at hand: that of a constant, a bound name or an unprimed variable. */
static inline value term_peek(const struct term *term, struct scope scope) {
    if (term->cell)
        return *term->cell;
    return term->node->kind == IR_VARIABLE && scope.current ? scope.current[term->node->variable]
                                                            : VALUE_NONE;
}

/* Must run inside value_try, and leaves by it where a limit is reached. */
static inline enum eval_result term_evaluate(struct terms *terms, struct term *term,
                                             struct scope scope, value *result) {
    *result = term_peek(term, scope);
    return *result ? EVAL_OK : term_compute(terms, term, scope, result);
}

/* Likewise, for a formula. */
static inline enum eval_result term_test(struct terms *terms, struct term *term, struct scope scope,
                                         bool *holds) {
    value left = term->sides[0] ? term_peek(term->sides[0], scope) : VALUE_NONE;
    value right = left ? term_peek(term->sides[1], scope) : VALUE_NONE;
    if (!right)
        return term_decide(terms, term, scope, holds);
    *holds = value_equal(left, right) == (term->node->kind == IR_EQUAL);
    return EVAL_OK;
}

/* VALUE_NONE if it cannot be evaluated. */
value term_try(struct terms *terms, const struct ir *node, struct scope scope);

/* The term with each name that is open now replaced by an expression that fails. Where this can be
 * evaluated, the term has that value whatever those names stand for. */
struct term *term_sparing(struct terms *terms, struct term *term);

/* The node with one layer taken off: a call's body, a LET's body, a prime moved inward, or the new
 * image of an EXCEPT with @ spelt out. NULL for any other node, and for a recursive call. */
const struct ir *term_open(struct terms *terms, const struct ir *node);
/* Opens calls, LETs and primes for as long as there are any. */
const struct ir *term_unfold(struct terms *terms, const struct ir *node);
/* Whether the node stands for a variable, primed or not as asked. */
bool term_is_variable(struct terms *terms, const struct ir *node, bool primed, uint32_t *variable);
bool ir_is_native(const struct ir *node, const char *name);
/* Whether it has one value for ever. */
bool ir_is_closed(const struct ir *node);
