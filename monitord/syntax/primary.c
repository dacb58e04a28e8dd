/* Literals, names, and the expressions that begin with a keyword. */
#include "syntax/grammar.h"

const struct ast *read_literal(struct parser *parser) {
    const struct token *token = peek(parser, 0);
    struct ast *node;
    if (token->kind == TOKEN_NUMBER) {
        node = node_new(parser, AST_NUMBER);
        node->number = token->number;
    } else if (token->kind == TOKEN_STRING) {
        node = node_new(parser, AST_STRING);
        node->text = token->text;
    } else if (token->kind == TOKEN_BAD_NUMBER) {
        node = node_new(parser, AST_BAD_NUMBER);
    } else {
        return NULL;
    }
    return node_end(parser, node, advance(parser));
}

/* "(" Argument,+ ")" */
static void read_arguments(struct parser *parser, ast_list *args) {
    const struct token *open = advance(parser);
    do
        list_push(parser, args, read_argument(parser));
    while (accept_token(parser, ","));
    expect_closing(parser, ")", open);
}

/* Number | "<<" | ">>" | ":" | "@" | Arguments */
static struct ast *read_selector(struct parser *parser) {
    const struct token *token = peek(parser, 0);
    struct ast *node = node_new(parser, AST_SUBEXPRESSION);
    if (token_is(token, "(")) {
        node->text = "";
        read_arguments(parser, &node->args);
    } else if (token->kind == TOKEN_NUMBER) {
        node->text = arena_printf(parser->arena, "%lld", (long long)advance(parser)->number);
    } else if (token_is(token, "<<") || token_is(token, ">>") || token_is(token, ":") ||
               token_is(token, "@")) {
        node->text = advance(parser)->text;
    } else {
        fail_expected(parser, "a name after '!'");
    }
    return node;
}

/* In WF_v(A), the last parentheses hold the action and not arguments of v. */
static bool at_arguments(const struct parser *parser, bool before_action) {
    if (!looking_at(parser, "("))
        return false;
    const struct token *after = peek(parser, parser->next->reach + 1);
    return !before_action || token_is(after, "!") || token_is(after, "(");
}

/* (Name | Operator) Arguments? | StepName | Selector */
static struct ast *read_path_part(struct parser *parser, bool before_action) {
    enum token_kind kind = peek(parser, 0)->kind;
    if (kind != TOKEN_NAME && kind != TOKEN_OPERATOR && kind != TOKEN_STEP)
        return read_selector(parser);
    struct ast *node = node_new(parser, kind == TOKEN_STEP ? AST_STEP_NAME : AST_APPLY);
    node->name = take_name(parser);
    if (kind != TOKEN_STEP && at_arguments(parser, before_action))
        read_arguments(parser, &node->args);
    return node;
}

/* PathPart ("!" PathPart)* */
static const struct ast *read_path(struct parser *parser, bool before_action) {
    const struct token *first = parser->next;
    const struct ast *path = NULL;
    do {
        struct ast *part = read_path_part(parser, before_action);
        part->qualifier = path;
        path = node_end(parser, part, first);
    } while (accept_token(parser, "!"));
    return path;
}

static void read_into(struct parser *parser, struct ast *node) {
    list_push(parser, &node->args, read_expression(parser));
}

/* Each of these reads what follows its keyword. */

/* IF Expression THEN Expression ELSE Expression */
static void read_if(struct parser *parser, struct ast *node, const struct token *keyword) {
    read_into(parser, node);
    expect_closing(parser, "THEN", keyword);
    read_into(parser, node);
    expect_closing(parser, "ELSE", keyword);
    read_into(parser, node);
}

/* CASE Arm ("[]" Arm)* ("[]" OTHER "->" Expression)? */
static void read_case(struct parser *parser, struct ast *node, const struct token *keyword) {
    bool is_other;
    do {
        is_other = node->args.count && accept_token(parser, "OTHER");
        if (!is_other)
            read_into(parser, node);
        expect_closing(parser, "->", keyword);
        read_into(parser, node);
    } while (!is_other && accept_token(parser, "[]"));
}

/* LET (Definition | Recursive)+ IN Expression */
static void read_let(struct parser *parser, struct ast *node, const struct token *keyword) {
    do
        list_push(parser, &node->units,
                  looking_at(parser, "RECURSIVE") ? read_recursive(parser)
                                                  : read_definition(parser));
    while (looking_at(parser, "RECURSIVE") || at_definition(parser));
    expect_closing(parser, "IN", keyword);
    read_into(parser, node);
}

/* (Quantifier Bounds | CHOOSE Bound | LAMBDA Name,+) ":" Expression */
static void read_binder(struct parser *parser, struct ast *node, const struct token *keyword) {
    if (node->kind == AST_LAMBDA)
        read_names(parser, &node->names);
    else if (node->kind == AST_CHOOSE)
        list_push(parser, &node->bounds, read_choice_bound(parser));
    else
        read_quantifier_bounds(parser, &node->bounds);
    expect_closing(parser, ":", keyword);
    read_into(parser, node);
}

/* (WF_ | SF_) Subscript "(" Expression ")" */
static void read_fairness(struct parser *parser, struct ast *node, const struct token *keyword) {
    const struct ast *subscript = read_subscript(parser, true);
    expect_closing(parser, "(", keyword);
    read_into(parser, node);
    expect_closing(parser, ")", keyword);
    list_push(parser, &node->args, subscript);
}

static const struct keyword_form {
    const char *keyword;
    enum ast_kind kind;
    void (*read)(struct parser *parser, struct ast *node, const struct token *keyword);
} keyword_forms[] = {
    {"IF", AST_IF, read_if},
    {"CASE", AST_CASE, read_case},
    {"LET", AST_LET, read_let},
    {"\\A", AST_FORALL, read_binder},
    {"\\E", AST_EXISTS, read_binder},
    {"\\AA", AST_TEMPORAL_FORALL, read_binder},
    {"\\EE", AST_TEMPORAL_EXISTS, read_binder},
    {"CHOOSE", AST_CHOOSE, read_binder},
    {"LAMBDA", AST_LAMBDA, read_binder},
    {"WF_", AST_WEAK_FAIR, read_fairness},
    {"SF_", AST_STRONG_FAIR, read_fairness},
};

static const struct ast *read_keyword_form(struct parser *parser) {
    for (size_t i = 0; i < COUNT_OF(keyword_forms); i++) {
        if (looking_at(parser, keyword_forms[i].keyword)) {
            const struct token *keyword = advance(parser);
            struct ast *node = node_new(parser, keyword_forms[i].kind);
            keyword_forms[i].read(parser, node, keyword);
            return node_end(parser, node, keyword);
        }
    }
    fail_expected(parser, "an expression");
}

/* NULL if no bracket is next. */
static const struct ast *read_bracketed(struct parser *parser) {
    if (looking_at(parser, "{"))
        return read_braces(parser);
    if (looking_at(parser, "["))
        return read_square_brackets(parser);
    if (looking_at(parser, "<<"))
        return read_angle_brackets(parser);
    if (!looking_at(parser, "("))
        return NULL;
    const struct token *open = advance(parser);
    const struct ast *inner = read_expression(parser);
    expect_closing(parser, ")", open);
    return inner;
}

/* Path | Bracketed */
const struct ast *read_subscript(struct parser *parser, bool before_action) {
    descend(parser);
    const struct ast *node = peek(parser, 0)->kind == TOKEN_NAME ? read_path(parser, before_action)
                                                                 : read_bracketed(parser);
    if (!node)
        fail_expected(parser, "a subscript, such as vars or <<x, y>>");
    ascend(parser);
    return node;
}

static bool at_path(const struct parser *parser) {
    const struct token *token = peek(parser, 0), *after = peek(parser, 1);
    if (token->kind == TOKEN_OPERATOR)
        return token_is(after, "(") || token_is(after, "!");
    return token->kind == TOKEN_NAME || token->kind == TOKEN_STEP;
}

const struct ast *read_primary(struct parser *parser) {
    if (at_path(parser))
        return read_path(parser, false);
    if (looking_at(parser, "@"))
        return node_end(parser, node_new(parser, AST_AT), advance(parser));
    const struct ast *node = read_literal(parser);
    node = node ? node : read_bracketed(parser);
    return node ? node : read_keyword_form(parser);
}
