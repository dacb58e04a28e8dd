/* The .mon file: what a monitor needs beyond the model. A statement begins with a keyword in
 * column one, and runs to the next thing in column one. Names are not resolved here.
 *
 * A label is a name, `I!Op`, or a quoted string (for IGNORE "not-a-name"); its text is the whole
 * of it, without quotes. */
#pragma once

#include "base/nanos.h"
#include "syntax/ast.h"

/* ACTION label(parameters) GUARDS guards */
struct mon_action {
    struct ast_name label;
    ast_names parameters;     /* empty where none are written */
    const struct ast *guards; /* NULL without GUARDS */
};

/* WITHIN 3 STEPS, or WITHIN 20s. At most one is set, and then it is positive. */
struct mon_horizon {
    int64_t steps;
    nanos duration;
};

/* OBLIGATION name WITHIN horizon ASSUMING names, or ASSUMPTION name WITHIN horizon */
struct mon_obligation {
    struct ast_name name; /* a label */
    bool is_assumption;
    struct mon_horizon horizon; /* zeroed without WITHIN */
    ast_names assuming;
};

/* LOG field rest */
struct mon_log {
    struct ast_name field;
    const char *text; /* the rest, trimmed, with a space for each comment and line end */
    struct span span; /* of the rest; empty, just after the field, if there is none */
};

/* Lists gather all their statements, in order. A zeroed struct is an empty file. */
struct mon {
    AST_LIST(struct mon_action) actions;
    ast_names environment, ignored; /* labels */
    const struct ast *null;         /* NULL's expression, if given */
    AST_LIST(struct mon_obligation) obligations;
    nanos release_within; /* 0 if not given */
    AST_LIST(struct mon_log) logs;
};

const struct mon *parse_mon(struct arena *arena, const struct source *source, struct error *error);
