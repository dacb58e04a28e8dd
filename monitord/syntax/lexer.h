/* Cuts text into the tokens that .tla, .cfg and .mon files share. */
#pragma once

#include "base/vector.h"
#include "syntax/source.h"
#include "syntax/symbols.h"

enum token_kind {
    TOKEN_END,
    TOKEN_INVALID, /* `text` says why */
    TOKEN_NAME,
    TOKEN_MARK, /* punctuation or a keyword; "----" and "====" stand for lines of any length */
    TOKEN_OPERATOR,
    TOKEN_NUMBER,
    TOKEN_BAD_NUMBER,
    TOKEN_STRING,
    TOKEN_STEP, /* <1>a. */
};

struct token {
    enum token_kind kind;
    uint32_t column; /* for alignment, so a tab reaches the next multiple of eight */
    struct span span;
    const char *text;            /* a symbol's canonical spelling; a string's content */
    const struct symbol *symbol; /* of an operator */
    int64_t number;
    size_t reach; /* how many tokens on is the bracket that closes this one; 0 if none does */
};

typedef VECTOR(struct token) token_vector;

/* Stops at the end of the span, after a module that began within it, or at what is no token. The
 * last token, and no other, is TOKEN_END or TOKEN_INVALID. Texts live in the arena. */
void lex(struct arena *arena, struct span span, token_vector *tokens);
