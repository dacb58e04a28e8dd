/* The syntax tree of TLA+. It lives in the parser's arena and never changes. No name is resolved,
 * so arities and levels are unchecked.
 *
 * Every operator that is written as a symbol or a keyword is an AST_APPLY whose name is its
 * canonical ASCII spelling, in uses, definitions, declarations and substitutions alike:
 *
 *   prefix    ~  -.  []  <>  ENABLED  UNCHANGED  SUBSET  UNION  DOMAIN
 *   postfix   '  ^+  ^*  ^#
 *   infix     as written, but for these synonyms (and Unicode, which maps to the same names):
 *             /\ (\land)  \/ (\lor)  <=> (\equiv)  /= (#)  <= (=< \leq)  >= (\geq)
 *             \cup (\union)  \cap (\intersect)  \o (\circ)  \X (\times)  \oplus ((+))
 *             \ominus ((-))  \odot ((.))  \oslash ((/))  \otimes ((\X))
 *   no args   TRUE  FALSE  BOOLEAN  STRING, and Nat, Int and Real for their Unicode letters
 *
 * The exceptions are /\, \/ and \X between operands, which take any number and have kinds of
 * their own. An operator passed as an argument, as in F(+) or F(Op), is an AST_APPLY without
 * arguments. Parentheses leave no node, and lie outside the span of what they enclose. */
#pragma once

#include "syntax/source.h"

/* No tree is deeper than this, so a pass over one may recurse freely. */
enum { AST_MAX_DEPTH = 1000 };

#define AST_LIST(type)                                                                             \
    struct {                                                                                       \
        type const *items; /* NOLINT(bugprone-macro-parentheses): a type */                        \
        size_t count;                                                                              \
    }

struct ast;
struct ast_module;

/* A name where it is introduced or mentioned. */
struct ast_name {
    const char *text;
    struct span span;
    unsigned arity; /* of a declared operator: 2 in F(_, _) and in _ + _ */
};

typedef AST_LIST(struct ast_name) ast_names;
typedef AST_LIST(const struct ast *) ast_list;

/* `x, y \in S` gives two names and one set; so does `<<x, y>> \in S`, with `is_tuple`. */
struct ast_bound {
    ast_names names;
    bool is_tuple;
    const struct ast *set; /* NULL where unbounded */
};

typedef AST_LIST(struct ast_bound) ast_bounds;

/* `![a][b, c].f = value` has the path a, <<b, c>>, "f". */
struct ast_update {
    ast_list path;
    const struct ast *value;
};

typedef AST_LIST(struct ast_update) ast_updates;

struct ast_substitution {
    struct ast_name name;
    const struct ast *value;
};

struct ast_instance {
    struct ast_name module;
    AST_LIST(struct ast_substitution) substitutions;
};

enum ast_unit_kind {
    UNIT_CONSTANTS,      /* names */
    UNIT_VARIABLES,      /* names */
    UNIT_RECURSIVE,      /* names */
    UNIT_OPERATOR,       /* name(names) == body */
    UNIT_FUNCTION,       /* name[bounds] == body */
    UNIT_INSTANCE,       /* INSTANCE instance */
    UNIT_NAMED_INSTANCE, /* name(names) == INSTANCE instance */
    UNIT_ASSUME,         /* ASSUME name == body; name.text may be NULL */
    UNIT_THEOREM,        /* THEOREM name == body; name.text may be NULL, as is the body of an
                          * ASSUME ... PROVE. The proof is dropped, as are USE and HIDE. */
    UNIT_MODULE,         /* module */
};

/* One statement of a module or a LET. The kind says which fields are set. */
struct ast_unit {
    enum ast_unit_kind kind;
    struct span span;
    bool is_local;
    struct ast_name name;
    ast_names names;
    ast_bounds bounds;
    const struct ast *body;
    struct ast_instance instance;
    const struct ast_module *module;
};

typedef AST_LIST(struct ast_unit) ast_units;

struct ast_module {
    struct ast_name name;
    ast_names extends;
    ast_units units;
};

/* In these comments a, b and c are args.items[0], [1] and [2]. */
enum ast_kind {
    AST_NUMBER,        /* number */
    AST_BAD_NUMBER,    /* a decimal fraction, or an integer beyond 64 bits: legal, but no value */
    AST_STRING,        /* text, with its escapes undone; it holds no NUL */
    AST_APPLY,         /* qualifier!name(args): any name, with or without either */
    AST_SUBEXPRESSION, /* qualifier!text(args), where text is "1", "2"..., "<<", ">>", ":", "@", or
                        * "" for !(args). Op!label is an AST_APPLY. */
    AST_STEP_NAME,     /* <1>a; only within proofs */
    AST_AT,            /* @ */
    AST_AND,           /* args: a bulleted list of one or more, or a chain of infix operators */
    AST_OR,            /* the same */
    AST_PRODUCT,       /* a \X b \X ... */
    AST_IF,            /* IF a THEN b ELSE c */
    AST_CASE,          /* args: guard, value, guard, value...; an odd last one is OTHER's value */
    AST_LET,           /* LET units IN a */
    AST_LAMBDA,        /* LAMBDA names : a */
    AST_LABEL,         /* name(names) :: a */
    AST_FORALL,        /* \A bounds : a */
    AST_EXISTS,        /* \E bounds : a */
    AST_TEMPORAL_FORALL, /* \AA bounds : a */
    AST_TEMPORAL_EXISTS, /* \EE bounds : a */
    AST_CHOOSE,          /* CHOOSE bounds : a, with one bound that is one name or one tuple */
    AST_SET,             /* {args} */
    AST_SET_FILTER,      /* {bounds : a}, with one bound that is one name or one tuple */
    AST_SET_MAP,         /* {a : bounds} */
    AST_TUPLE,           /* <<args>> */
    AST_FUNCTION,        /* [bounds |-> a] */
    AST_FUNCTION_SET,    /* [a -> b] */
    AST_INDEX,           /* a[b]; f[x, y] is f[<<x, y>>], and r.f is r["f"] */
    AST_RECORD,          /* [names |-> args], pairwise and as written */
    AST_RECORD_SET,      /* [names : args] */
    AST_EXCEPT,          /* [a EXCEPT updates] */
    AST_BOX_ACTION,      /* [a]_b */
    AST_ANGLE_ACTION,    /* <<a>>_b */
    AST_WEAK_FAIR,       /* WF_b(a) */
    AST_STRONG_FAIR,     /* SF_b(a) */
};

/* An expression. Fields that its kind does not mention are zero. */
struct ast {
    enum ast_kind kind;
    unsigned depth; /* of the tree from here down */
    struct span span;
    int64_t number;
    const char *text;
    struct ast_name name;
    const struct ast *qualifier; /* what stands before the last `!`, or NULL */
    ast_list args;
    ast_names names;
    ast_bounds bounds;
    ast_updates updates;
    ast_units units;
};
