/* TLA+ with its names resolved: a small tree that keeps source spans and operator calls. Instances
 * are flattened into definitions named "I!Op", and the .cfg's constants and overrides are applied.
 *
 * Every binding form binds one name. `\E x, y \in S` is two nested nodes; `[x \in S, y \in T |->
 * e]` and `<<x, y>> \in S` bind one tuple, with a LET for its parts. Nodes never change, may be
 * shared, and live as long as their specification. */
#pragma once

#include "syntax/source.h"
#include "value/value.h"

struct ir;
struct native;
struct spec;

enum ir_level { LEVEL_CONSTANT, LEVEL_STATE, LEVEL_ACTION, LEVEL_TEMPORAL };

/* In these comments a, b and c are operands[0], [1] and [2]. */
enum ir_kind {
    IR_LITERAL,        /* literal */
    IR_VARIABLE,       /* variable: an index into a state */
    IR_BOUND,          /* binder: a bound name or a parameter */
    IR_CALL,           /* definition(operands); a CONSTANT is a definition too */
    IR_CALL_PARAMETER, /* binder(operands), where the binder is an operator parameter */
    IR_NATIVE,         /* native(operands) */
    IR_OPERATOR,       /* definition, or a LAMBDA, passed as an argument */
    IR_LET,            /* LET definition IN a */
    IR_UNSUPPORTED,    /* reason */

    /* These bind `binder` to each element of a, within b. */
    IR_FORALL,
    IR_EXISTS,
    IR_CHOOSE,
    IR_SET_FILTER,
    IR_SET_MAP,
    IR_FUNCTION,
    /* [a EXCEPT ![b] = c], where `binder` is @ within c. Longer paths and further clauses nest. */
    IR_EXCEPT,

    IR_AND, /* any number of operands */
    IR_OR,  /* the same */
    IR_NOT,
    IR_IMPLIES,
    IR_EQUIVALENT,
    IR_IF,
    IR_CASE, /* guard, value, guard, value...; an odd last one is OTHER's value */
    IR_EQUAL,
    IR_NOT_EQUAL,

    IR_IN,
    IR_NOT_IN,
    IR_SUBSETEQ,
    IR_UNION,
    IR_INTERSECTION,
    IR_DIFFERENCE,
    IR_POWER_SET,    /* SUBSET a */
    IR_BIG_UNION,    /* UNION a */
    IR_SET,          /* {operands} */
    IR_PRODUCT,      /* a \X b \X ... */
    IR_FUNCTION_SET, /* [a -> b] */
    IR_RECORD_SET,   /* name, set, name, set...; the names are string literals */
    IR_NAT,
    IR_INT,
    IR_STRING_SET,

    IR_TUPLE,
    IR_RECORD, /* name, value, name, value... */
    IR_APPLY,  /* a[b]; r.f is r["f"] */
    IR_DOMAIN,

    IR_ADD,
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_DIVIDE,
    IR_MODULO,
    IR_POWER,
    IR_NEGATE,
    IR_LESS,
    IR_LESS_EQUAL,
    IR_GREATER,
    IR_GREATER_EQUAL,
    IR_RANGE, /* a..b */

    IR_PRIME,
    IR_UNCHANGED,
    IR_ENABLED,
    IR_COMPOSE,      /* a \cdot b */
    IR_BOX_ACTION,   /* [a]_b */
    IR_ANGLE_ACTION, /* <<a>>_b */

    IR_ALWAYS,
    IR_EVENTUALLY,
    IR_LEADS_TO,
    IR_WHILE_PLUS,  /* a -+-> b */
    IR_WEAK_FAIR,   /* WF_b(a) */
    IR_STRONG_FAIR, /* SF_b(a) */
};

/* A bound name or a parameter. Its address is its identity. */
struct ir_binder {
    const char *name;
    struct span span;
    uint32_t arity; /* above 0 for an operator parameter */
};

/* What holds of an expression and of all that it calls. Bound names count as constants. */
struct ir_summary {
    enum ir_level level;
    bool impure;     /* it prints, or may give another value each time */
    bool enumerates; /* it holds ENABLED or \cdot */
    uint32_t weight; /* its nodes, were every call inlined; saturates at IR_HEAVY */
    uint32_t height; /* of the tree, through calls but not round recursion */
    uint32_t free_count;
    const struct ir_binder *const *free; /* the binders that it mentions and does not bind */
    const struct ir *unsupported;        /* some IR_UNSUPPORTED that it can reach, or NULL */
};

enum { IR_HEAVY = 1 << 20 };

struct ir_definition {
    const char *name; /* "Op", "I!Op", "LAMBDA" */
    struct span span; /* of the name where it is defined */
    uint32_t arity;
    uint32_t instance_arity; /* how many leading parameters are those of I(x) in I(x)!Op */
    const struct ir_binder *const *parameters;
    const struct ir *body;
    struct ir_summary summary; /* the body's, with the parameters bound */
    bool is_local;     /* of a LET or a LAMBDA: its body may mention the binders around it */
    bool is_recursive; /* it can reach itself, other than through its own LET */
    bool is_function;  /* written f[x \in S] == e: the body is an IR_FUNCTION, which may call it */
};

struct ir {
    enum ir_kind kind;
    uint32_t count;
    const struct ir *const *operands;
    struct span span;
    struct ir_summary summary;
    union {
        value literal;
        uint32_t variable;
        const struct ir_binder *binder;
        const struct ir_definition *definition;
        const struct native *native;
        const char *reason;
    };
};

static inline enum ir_level ir_level(const struct ir *node) {
    return node->summary.level;
}

/* Whether the node binds `binder` within its last operand. */
static inline bool ir_binds(const struct ir *node) {
    return node->kind >= IR_FORALL && node->kind <= IR_EXCEPT;
}

/* Whether the binder is free in the node, or in a local definition that it calls. */
bool ir_mentions(const struct ir *node, const struct ir_binder *binder);

/* Building. Operand arrays are copied, and summaries are worked out. */

const struct ir_binder *ir_new_binder(struct spec *spec, const char *name, struct span span);
/* The specification keeps the value. */
const struct ir *ir_literal(struct spec *spec, struct span span, value literal);
const struct ir *ir_variable(struct spec *spec, struct span span, uint32_t variable);
const struct ir *ir_bound(struct spec *spec, struct span span, const struct ir_binder *binder);
const struct ir *ir_call(struct spec *spec, struct span span, const struct ir_definition *callee,
                         const struct ir *const *arguments);
/* For IR_AND and the kinds after it, which have only operands. */
const struct ir *ir_node(struct spec *spec, enum ir_kind kind, struct span span,
                         const struct ir *const *operands, size_t count);
const struct ir *ir_unary(struct spec *spec, enum ir_kind kind, struct span span,
                          const struct ir *a);
const struct ir *ir_binary(struct spec *spec, enum ir_kind kind, struct span span,
                           const struct ir *a, const struct ir *b);
/* For IR_FORALL to IR_FUNCTION. */
const struct ir *ir_binding(struct spec *spec, enum ir_kind kind, struct span span,
                            const struct ir_binder *binder, const struct ir *domain,
                            const struct ir *body);
/* A node like this one, of any kind, with as many other operands. */
const struct ir *ir_rebuild(struct spec *spec, const struct ir *node,
                            const struct ir *const *operands);

/* Replaces free binders by expressions, also within the local definitions that the node calls. An
 * operator parameter is replaced by an IR_OPERATOR or an IR_BOUND. Binders within what is copied
 * are fresh, so nothing is captured; parts that mention no replaced binder are shared. */
const struct ir *ir_substitute(struct spec *spec, const struct ir *node,
                               const struct ir_binder *const *binders,
                               const struct ir *const *replacements, size_t count);

/* Opens one layer. An IR_CALL gives its definition's body with the arguments in place of the
 * parameters. An IR_LET gives its body, which stands alone: a LET only says where a value is
 * cached, and calls of its definition stay valid without it. Any other node gives itself. */
const struct ir *ir_expand(struct spec *spec, const struct ir *node);

/* Visits the node and all beneath it, outermost first, and the body of each definition that these
 * call or pass, once. Where the visitor returns false, what is beneath that node is left out. */
typedef bool ir_visitor(void *context, const struct ir *node);
void ir_walk(const struct ir *node, ir_visitor *visit, void *context);
