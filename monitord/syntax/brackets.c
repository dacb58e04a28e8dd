/* The expressions in { }, [ ] and << >>. Each reads a first expression and lets what follows tell
 * the form, so nothing is read twice. */
#include "syntax/grammar.h"

/* What follows "{" Expression */
static void read_set_rest(struct parser *parser, struct ast *node, const struct ast *head,
                          const struct token *head_start) {
    struct ast_bound bound;
    if (!accept_token(parser, ":")) {
        list_push(parser, &node->args, head);
        if (accept_token(parser, ","))
            read_expressions(parser, &node->args);
    } else if (as_bound(parser, head, head_start, &bound)) {
        node->kind = AST_SET_FILTER;
        list_push(parser, &node->bounds, bound);
        list_push(parser, &node->args, read_expression(parser));
    } else {
        node->kind = AST_SET_MAP;
        list_push(parser, &node->args, head);
        read_bounds(parser, &node->bounds);
    }
}

/* "{" Expression,* "}" | "{" Bound ":" Expression "}" | "{" Expression ":" Bounds "}" */
const struct ast *read_braces(struct parser *parser) {
    const struct token *open = advance(parser);
    struct ast *node = node_new(parser, AST_SET);
    if (!looking_at(parser, "}"))
        read_set_rest(parser, node, read_expression(parser), open + 1);
    expect_closing(parser, "}", open);
    return node_end(parser, node, open);
}

/* "<<" Expression,* ">>" | "<<" Expression ">>_" Subscript */
const struct ast *read_angle_brackets(struct parser *parser) {
    const struct token *open = advance(parser);
    struct ast *node = node_new(parser, AST_TUPLE);
    if (!looking_at(parser, ">>"))
        read_expressions(parser, &node->args);
    if (node->args.count == 1 && accept_token(parser, ">>_")) {
        node->kind = AST_ANGLE_ACTION;
        list_push(parser, &node->args, read_subscript(parser, false));
    } else {
        expect_closing(parser, ">>", open);
    }
    return node_end(parser, node, open);
}

/* (Field Separator Expression),+ */
static void read_fields(struct parser *parser, struct ast *node, const char *separator) {
    do {
        list_push(parser, &node->names, expect_word(parser, "a field name"));
        expect(parser, separator);
        list_push(parser, &node->args, read_expression(parser));
    } while (accept_token(parser, ","));
}

/* "!" Key+ "=" Expression */
static struct ast_update read_update(struct parser *parser) {
    struct ast_update update = {0};
    expect(parser, "!");
    for (const struct ast *key; (key = read_key(parser));)
        list_push(parser, &update.path, key);
    if (!update.path.count)
        fail_expected(parser, "'[' or '.'");
    expect(parser, "=");
    update.value = read_expression(parser);
    return update;
}

/* Bounds "|->" Expression, of which some bounds may be read already */
static void read_function(struct parser *parser, struct ast *node) {
    node->kind = AST_FUNCTION;
    if (!node->bounds.count || accept_token(parser, ","))
        read_bounds(parser, &node->bounds);
    expect(parser, "|->");
    list_push(parser, &node->args, read_expression(parser));
}

/* What follows "[" Expression */
static void read_square_rest(struct parser *parser, struct ast *node, const struct ast *head,
                             const struct token *head_start) {
    struct ast_bound bound;
    if (looking_at(parser, "|->") || looking_at(parser, ",")) {
        if (!as_bound(parser, head, head_start, &bound))
            fail_at(parser, head_start->span, "expected a field name, or a bound such as x \\in S");
        list_push(parser, &node->bounds, bound);
        read_function(parser, node);
        return;
    }
    list_push(parser, &node->args, head);
    if (accept_token(parser, "->")) {
        node->kind = AST_FUNCTION_SET;
        list_push(parser, &node->args, read_expression(parser));
    } else if (accept_token(parser, "EXCEPT")) {
        node->kind = AST_EXCEPT;
        do
            list_push(parser, &node->updates, read_update(parser));
        while (accept_token(parser, ","));
    } else if (accept_token(parser, "]_")) {
        node->kind = AST_BOX_ACTION;
        list_push(parser, &node->args, read_subscript(parser, false));
    } else {
        fail_expected(parser, "'|->', '->', 'EXCEPT' or ']_'");
    }
}

const struct ast *read_square_brackets(struct parser *parser) {
    const struct token *open = advance(parser), *second = peek(parser, 1);
    bool after_word = token_is_word(peek(parser, 0));
    struct ast *node = node_new(parser, token_is(second, ":") ? AST_RECORD_SET : AST_RECORD);
    if (after_word && (token_is(second, "|->") || token_is(second, ":")))
        read_fields(parser, node, second->text);
    else if (after_word && token_is(second, ","))
        read_function(parser, node);
    else
        read_square_rest(parser, node, read_expression(parser), open + 1);
    if (node->kind != AST_BOX_ACTION)
        expect_closing(parser, "]", open);
    return node_end(parser, node, open);
}
