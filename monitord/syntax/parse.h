/* Reads TLA+. Results live in the arena; the first syntax error ends the reading. */
#pragma once

#include "syntax/ast.h"

/* The file's first module. Text before and after it is ignored. */
const struct ast_module *parse_module(struct arena *arena, const struct source *source,
                                      struct error *error);

/* As TLC allows, the modules that a specification needs may follow it in its own file. */
bool source_has_module(const struct source *source, const char *name);
const struct ast_module *parse_named_module(struct arena *arena, const struct source *source,
                                            const char *name, struct error *error);

/* One expression, which must fill the span. */
const struct ast *parse_expression(struct arena *arena, struct span span, struct error *error);
