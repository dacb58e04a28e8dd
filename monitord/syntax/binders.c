/* The names that quantifiers, CHOOSE, sets and functions bind. */
#include "syntax/grammar.h"

/* Name,+ */
void read_names(struct parser *parser, ast_names *names) {
    do
        list_push(parser, names, expect_name(parser, "a name"));
    while (accept_token(parser, ","));
}

/* (Name,+ | "<<" Name,+ ">>") ("\in" Expression)? */
static struct ast_bound read_bound(struct parser *parser) {
    struct ast_bound bound = {.is_tuple = accept_token(parser, "<<")};
    read_names(parser, &bound.names);
    if (bound.is_tuple)
        expect(parser, ">>");
    if (accept_token(parser, "\\in"))
        bound.set = read_expression(parser);
    return bound;
}

struct ast_bound read_choice_bound(struct parser *parser) {
    struct ast_bound bound = read_bound(parser);
    if (!bound.is_tuple && bound.names.count > 1)
        fail_at(parser, bound.names.items[1].span, "CHOOSE binds one name, or one tuple of names");
    return bound;
}

/* Bound,+ where each has its set */
void read_bounds(struct parser *parser, ast_bounds *bounds) {
    do {
        struct ast_bound bound = read_bound(parser);
        if (!bound.set)
            fail_expected(parser, "'\\in'");
        list_push(parser, bounds, bound);
    } while (accept_token(parser, ","));
}

/* Bounds | Name,+ */
void read_quantifier_bounds(struct parser *parser, ast_bounds *bounds) {
    struct ast_bound first = read_bound(parser);
    if (first.is_tuple && !first.set)
        fail_expected(parser, "'\\in'");
    list_push(parser, bounds, first);
    if (accept_token(parser, ","))
        read_bounds(parser, bounds);
}

static bool is_plain_name(const struct ast *node) {
    return node->kind == AST_APPLY && !node->qualifier && !node->args.count;
}

bool as_bound(struct parser *parser, const struct ast *node, const struct token *first,
              struct ast_bound *bound) {
    if (node->kind != AST_APPLY || node->qualifier || node->args.count != 2 ||
        strcmp(node->name.text, "\\in") != 0)
        return false;
    const struct ast *left = node->args.items[0];
    if (left->span.start != first->span.start)
        return false; /* in parentheses */
    *bound = (struct ast_bound){.is_tuple = left->kind == AST_TUPLE, .set = node->args.items[1]};
    ast_list names = bound->is_tuple ? left->args : (ast_list){&left, 1};
    for (size_t i = 0; i < names.count; i++) {
        if (!is_plain_name(names.items[i]))
            return false;
        list_push(parser, &bound->names, names.items[i]->name);
    }
    return names.count > 0;
}
