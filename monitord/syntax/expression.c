/* Operators, by precedence climbing. `outer` is the operator whose operand is being read. */
#include "syntax/grammar.h"

static const struct ast *read_operand(struct parser *parser, const struct token *outer);

static bool is_bullet(const struct token *token) {
    return token_is(token, "/\\") || token_is(token, "\\/");
}

static bool has_role(const struct token *token, enum symbol_role role) {
    return token->symbol && token->symbol->role == role;
}

static enum ast_kind infix_kind(const struct token *token) {
    return token_is(token, "/\\")   ? AST_AND
           : token_is(token, "\\/") ? AST_OR
           : token_is(token, "\\X") ? AST_PRODUCT
                                    : AST_APPLY;
}

static struct ast *operator_node(struct parser *parser, const struct token *token) {
    struct ast *node = node_new(parser, AST_APPLY);
    node->name = (struct ast_name){.text = token->text, .span = token->span};
    return node;
}

/* (Bullet Expression)+, with the same bullet in the same column */
static const struct ast *read_bulleted_list(struct parser *parser) {
    const struct token *first = parser->next, *enclosing = parser->bullet;
    struct ast *list = node_new(parser, infix_kind(first));
    while (parser->next->symbol == first->symbol && parser->next->column == first->column) {
        parser->bullet = advance(parser);
        list_push(parser, &list->args, read_expression(parser));
    }
    parser->bullet = enclosing;
    return node_end(parser, list, first);
}

/* Whether the next tokens are -(a, b). A comma after a quantifier or LET may belong to that. */
static bool at_subtraction_call(const struct parser *parser) {
    static const char *const binders[] = {"\\A", "\\E", "\\AA", "\\EE", "LET"};
    const struct token *open = peek(parser, 1);
    for (size_t at = 1; token_is(open, "(") && at < open->reach; at += open[at].reach + 1) {
        for (size_t i = 0; i < COUNT_OF(binders); i++)
            if (token_is(open + at, binders[i]))
                return false;
        if (token_is(open + at, ","))
            return true;
    }
    return false;
}

static const struct ast *read_prefixed(struct parser *parser) {
    const struct token *first = advance(parser);
    struct token prefix = *first;
    if (token_is(first, "-")) {
        size_t length;
        prefix.text = "-.";
        prefix.symbol = symbol_match(prefix.text, &length);
    }
    struct ast *node = operator_node(parser, &prefix);
    list_push(parser, &node->args, read_operand(parser, &prefix));
    return node_end(parser, node, first);
}

static bool at_infix(const struct parser *parser) {
    const struct symbol *symbol = peek(parser, 0)->symbol;
    return symbol && symbol_is_infix(symbol);
}

static bool at_label(const struct parser *parser) {
    const struct token *second = peek(parser, 1);
    size_t length = token_is(second, "(") ? second->reach + 2 : 1;
    return peek(parser, 0)->kind == TOKEN_NAME && token_is(peek(parser, length), "::");
}

/* Name ("(" Name,+ ")")? "::" Expression
 * A label reaches as far as it can, and must not change how the operators around it group. */
static const struct ast *read_label(struct parser *parser, const struct token *outer) {
    const struct token *first = parser->next;
    struct ast *label = node_new(parser, AST_LABEL);
    label->name = take_name(parser);
    if (accept_token(parser, "(")) {
        read_names(parser, &label->names);
        expect(parser, ")");
    }
    expect(parser, "::");
    list_push(parser, &label->args, read_operand(parser, outer));
    if (outer && at_infix(parser) && parser->next->symbol != outer->symbol)
        fail_at(parser, first->span, "this label would change how '%s' and '%s' group", outer->text,
                parser->next->text);
    return node_end(parser, label, first);
}

static const struct ast *read_unary(struct parser *parser, const struct token *outer) {
    const struct token *token = peek(parser, 0);
    if (is_bullet(token))
        return read_bulleted_list(parser);
    if (has_role(token, ROLE_PREFIX) || (token_is(token, "-") && !at_subtraction_call(parser)))
        return read_prefixed(parser);
    return at_label(parser) ? read_label(parser, outer) : read_primary(parser);
}

const struct ast *read_key(struct parser *parser) {
    const struct token *first = parser->next;
    if (accept_token(parser, ".")) {
        struct ast *field = node_new(parser, AST_STRING);
        field->text = expect_word(parser, "a field name").text;
        return node_end(parser, field, first + 1);
    }
    if (!accept_token(parser, "["))
        return NULL;
    struct ast *tuple = node_new(parser, AST_TUPLE);
    read_expressions(parser, &tuple->args);
    const struct ast *key =
        tuple->args.count == 1 ? tuple->args.items[0] : node_end(parser, tuple, first + 1);
    expect_closing(parser, "]", first);
    return key;
}

/* Key | PostfixOperator; NULL if neither is next. */
static struct ast *read_suffix(struct parser *parser, const struct ast *operand) {
    const struct ast *key = read_key(parser);
    if (!key && !has_role(peek(parser, 0), ROLE_POSTFIX))
        return NULL;
    struct ast *node = key ? node_new(parser, AST_INDEX) : operator_node(parser, advance(parser));
    list_push(parser, &node->args, operand);
    if (key)
        list_push(parser, &node->args, key);
    return node;
}

/* Whether the next operator, rather than `outer`, takes the operand between them. */
static bool binds_tighter(struct parser *parser, const struct token *outer) {
    const struct token *token = parser->next;
    if (!outer || outer->symbol->high < token->symbol->low)
        return true;
    bool repeats = outer->symbol == token->symbol;
    if (outer->symbol->low > token->symbol->high || (repeats && has_role(token, ROLE_INFIX_LEFT)))
        return false;
    if (repeats)
        fail_at(parser, token->span, "'%s' does not associate; add parentheses", token->text);
    fail_at(parser, token->span, "the precedences of '%s' and '%s' conflict; add parentheses",
            outer->text, token->text);
}

static struct ast *read_infix(struct parser *parser, const struct ast *left) {
    const struct token *token = advance(parser);
    enum ast_kind kind = infix_kind(token);
    struct ast *node = kind == AST_APPLY ? operator_node(parser, token) : node_new(parser, kind);
    list_push(parser, &node->args, left);
    do
        list_push(parser, &node->args, read_operand(parser, token));
    while (kind != AST_APPLY && accept_token(parser, token->text));
    return node;
}

/* Unary (Suffix | InfixOperator Operand)* */
static const struct ast *read_operand(struct parser *parser, const struct token *outer) {
    descend(parser);
    const struct token *first = parser->next;
    const struct ast *left = read_unary(parser, outer);
    for (;;) {
        struct ast *node = read_suffix(parser, left);
        if (!node && at_infix(parser) && binds_tighter(parser, outer))
            node = read_infix(parser, left);
        if (!node)
            break;
        left = node_end(parser, node, first);
    }
    ascend(parser);
    return left;
}

const struct ast *read_expression(struct parser *parser) {
    return read_operand(parser, NULL);
}

void read_expressions(struct parser *parser, ast_list *list) {
    do
        list_push(parser, list, read_expression(parser));
    while (accept_token(parser, ","));
}

static bool at_bare_operator(const struct parser *parser) {
    const struct token *token = peek(parser, 0), *after = peek(parser, 1);
    if (!token->symbol || token_is(after, "(") || token_is(after, "!"))
        return false;
    if (!has_role(token, ROLE_PREFIX) && !is_bullet(token) && !token_is(token, "-"))
        return true;
    if (token_is(after, ",") || token_is(after, ")") || token_is(after, "===="))
        return true;
    struct parser beyond = *parser;
    advance(&beyond);
    return after->kind == TOKEN_NAME && at_definition(&beyond);
}

const struct ast *read_argument(struct parser *parser) {
    if (!at_bare_operator(parser))
        return read_expression(parser);
    const struct token *token = advance(parser);
    return node_end(parser, operator_node(parser, token), token);
}
