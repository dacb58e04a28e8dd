/* TLC's configuration language. Names are not resolved here. */
#pragma once

#include "syntax/ast.h"

/* One entry under CONSTANTS: `name = value`, `name(args) = value` or `name <- replacement`.
 *
 * A value is an AST_NUMBER (perhaps negative), an AST_STRING, an AST_SET of values, or an AST_APPLY
 * without arguments: TRUE, FALSE, or else the model value of that name. */
struct cfg_constant {
    struct ast_name name;        /* may be `I!Op`, or an operator's canonical spelling */
    struct ast_name module;      /* the M of `= [M] value` and `<- [M] replacement`, or NULL text */
    ast_list args;               /* values */
    const struct ast *value;     /* NULL with `<-` */
    struct ast_name replacement; /* NULL text with `=` */
};

/* A name that is not given has NULL text. Lists gather all their statements, in order. */
struct cfg {
    const struct source *source;
    struct ast_name specification, init, next, view, symmetry, alias;
    ast_names invariants, properties, constraints, action_constraints, postconditions;
    AST_LIST(struct cfg_constant) constants;
    ast_names experimental; /* the keywords of TLC's _POSSIBLE and the like, which go unread */
    bool check_deadlock;    /* true unless the file says otherwise */
};

/* Of a .tla file, it reads the part headed "---- CONFIG Name ----". */
const struct cfg *parse_cfg(struct arena *arena, const struct source *source, struct error *error);

/* The keyword that a name may be a slip for, or NULL. Within a list of names, a misspelt keyword
 * reads as one more name, and shows only when the module lacks it. */
const char *cfg_nearest_keyword(const char *name);
