/* The rules of TLA+'s grammar that more than one file needs. */
#pragma once

#include "syntax/parser.h"

/* expression.c: operators and their precedence */
const struct ast *read_expression(struct parser *parser);
void read_expressions(struct parser *parser, ast_list *list);
/* An expression, or an operator by itself. */
const struct ast *read_argument(struct parser *parser);
/* The key of "[" Expression,+ "]" or of "." Field; NULL if neither is next. */
const struct ast *read_key(struct parser *parser);

/* primary.c: what operators apply to */
const struct ast *read_primary(struct parser *parser);
const struct ast *read_literal(struct parser *parser); /* NULL if none is next */
const struct ast *read_subscript(struct parser *parser, bool before_action);

/* brackets.c */
const struct ast *read_braces(struct parser *parser);
const struct ast *read_square_brackets(struct parser *parser);
const struct ast *read_angle_brackets(struct parser *parser);

/* binders.c */
void read_names(struct parser *parser, ast_names *names);
struct ast_bound read_choice_bound(struct parser *parser);
void read_bounds(struct parser *parser, ast_bounds *bounds);
void read_quantifier_bounds(struct parser *parser, ast_bounds *bounds);
/* Takes an expression that began at `first` as a bound, if it has the form of one. */
bool as_bound(struct parser *parser, const struct ast *node, const struct token *first,
              struct ast_bound *bound);

/* definition.c */
struct ast_name read_declaration(struct parser *parser);
void read_declarations(struct parser *parser, ast_names *names);
bool at_definition(const struct parser *parser);
struct ast_unit read_definition(struct parser *parser);
struct ast_unit read_recursive(struct parser *parser);
struct ast_instance read_instance(struct parser *parser);

/* proof.c */
/* Returns NULL for an ASSUME ... PROVE. */
const struct ast *read_assertion(struct parser *parser);
void skip_theorem_proof(struct parser *parser);
/* False if neither is next. */
bool skip_use_or_hide(struct parser *parser);
