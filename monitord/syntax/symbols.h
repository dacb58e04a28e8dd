/* The fixed vocabulary of TLA+: punctuation, keywords, and operators with their precedence. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum symbol_role {
    ROLE_MARK, /* punctuation or a keyword */
    ROLE_NAME, /* another spelling of a name */
    ROLE_PREFIX,
    ROLE_POSTFIX,
    ROLE_INFIX,
    ROLE_INFIX_LEFT, /* associates to the left */
};

enum { MAX_SPELLINGS = 4 };

/* One operator binds tighter than another if its whole range of precedence is higher. Where the
 * ranges overlap, parentheses are required. */
struct symbol {
    const char *spellings[MAX_SPELLINGS]; /* the canonical one first */
    enum symbol_role role;
    unsigned char low, high;
};

/* The symbol with the longest spelling that the text begins with, or NULL. */
const struct symbol *symbol_match(const char *text, size_t *length);

static inline bool symbol_is_infix(const struct symbol *symbol) {
    return symbol->role == ROLE_INFIX || symbol->role == ROLE_INFIX_LEFT;
}
