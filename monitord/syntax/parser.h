/* What the grammars share: a cursor on the tokens, errors, and the making of nodes.
 *
 * An error jumps straight out to parser_run, so grammar functions never fail. They must therefore
 * allocate from the arena alone. */
#pragma once

#include "syntax/ast.h"
#include "syntax/lexer.h"

#include <setjmp.h>

struct parser {
    struct arena *arena;
    const struct token *next, *last;
    /* The bullet of the innermost list item, or NULL. A token that is not to the right of it ends
     * the item, and until then looks like the end of the text. */
    const struct token *bullet;
    const char *whole; /* what the tokens make up, for messages: "file" */
    unsigned nesting;
    struct error *error;
    jmp_buf failure;
};

typedef void grammar_rule(struct parser *parser, void *result);

/* Applies the rule to the span's tokens. */
bool parser_run(struct arena *arena, struct span span, const char *whole, grammar_rule *rule,
                void *result, struct error *error);

/* ---- The cursor. A `text` is a canonical spelling, or a name. ---- */

const struct token *peek(const struct parser *parser, size_t ahead);
const struct token *advance(struct parser *parser);
bool token_is(const struct token *token, const char *text);
bool token_is_word(const struct token *token); /* a name or a keyword */
bool looking_at(const struct parser *parser, const char *text);
bool accept_token(struct parser *parser, const char *text);
void expect(struct parser *parser, const char *text);
/* Like expect, but the error recalls the token that is left open. */
void expect_closing(struct parser *parser, const char *text, const struct token *opener);
struct ast_name expect_name(struct parser *parser, const char *what);
/* Takes the next token as a name, by its canonical spelling. */
struct ast_name take_name(struct parser *parser);
/* Takes a name or keyword, as it is written. */
struct ast_name expect_word(struct parser *parser, const char *what);
/* Name ("!" Name)*, as one text. */
struct ast_name expect_path(struct parser *parser, const char *what);
/* From `first` to the last token taken. */
struct span span_since(const struct parser *parser, const struct token *first);

/* ---- Errors ---- */

_Noreturn void fail_at(struct parser *parser, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* "expected <what>, but found <the next token>" */
_Noreturn void fail_expected(struct parser *parser, const char *what);
/* The same, but suggests the keyword that the next token is nearest to. The list ends with NULL. */
_Noreturn void fail_expected_keyword(struct parser *parser, const char *what,
                                     const char *const *keywords);
/* Every cycle of grammar functions passes through these, which cap the recursion. */
void descend(struct parser *parser);
void ascend(struct parser *parser);

/* ---- Nodes ---- */

struct ast *node_new(struct parser *parser, enum ast_kind kind);
/* Sets the span and depth, once the node's last token is taken. */
const struct ast *node_end(struct parser *parser, struct ast *node, const struct token *first);

const void *list_grow(struct arena *arena, const void *items, size_t count, const void *item,
                      size_t size);

/* Appends to an AST_LIST that only this macro has built. */
#define list_push(parser, list, ...)                                                               \
    do {                                                                                           \
        __typeof__(*(list)->items) pushed = (__VA_ARGS__);                                         \
        (list)->items =                                                                            \
            list_grow((parser)->arena, (list)->items, (list)->count, &pushed, sizeof pushed);      \
        (list)->count++;                                                                           \
    } while (0)
