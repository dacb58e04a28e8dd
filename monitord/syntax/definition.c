/* Declarations, definitions and instances, wherever they stand. */
#include "syntax/grammar.h"

static bool is_prefix(const struct token *token) {
    return token->symbol && token->symbol->role == ROLE_PREFIX;
}

/* Takes an infix or postfix operator as a name with its arity. */
static struct ast_name expect_trailing_operator(struct parser *parser) {
    const struct token *token = peek(parser, 0);
    if (!token->symbol || is_prefix(token))
        fail_expected(parser, "an infix or postfix operator");
    struct ast_name name = take_name(parser);
    name.arity = symbol_is_infix(token->symbol) ? 2 : 1;
    return name;
}

/* Name ("(" "_",+ ")")? | Prefix "_" | "_" Infix "_" | "_" Postfix */
struct ast_name read_declaration(struct parser *parser) {
    struct ast_name name;
    if (is_prefix(peek(parser, 0))) {
        name = take_name(parser);
        name.arity = 1;
        expect(parser, "_");
    } else if (accept_token(parser, "_")) {
        name = expect_trailing_operator(parser);
        if (name.arity == 2)
            expect(parser, "_");
    } else {
        name = expect_name(parser, "a name");
        if (!accept_token(parser, "("))
            return name;
        do {
            expect(parser, "_");
            name.arity++;
        } while (accept_token(parser, ","));
        expect(parser, ")");
    }
    return name;
}

void read_declarations(struct parser *parser, ast_names *names) {
    do
        list_push(parser, names, read_declaration(parser));
    while (accept_token(parser, ","));
}

/* RECURSIVE Declaration,+ */
struct ast_unit read_recursive(struct parser *parser) {
    const struct token *first = advance(parser);
    struct ast_unit unit = {.kind = UNIT_RECURSIVE};
    read_declarations(parser, &unit.names);
    unit.span = span_since(parser, first);
    return unit;
}

/* (Name | Operator) "<-" Argument */
static struct ast_substitution read_substitution(struct parser *parser) {
    struct ast_substitution substitution = {
        .name = peek(parser, 0)->symbol ? take_name(parser)
                                        : expect_name(parser, "a constant or variable")};
    expect(parser, "<-");
    substitution.value = read_argument(parser);
    return substitution;
}

/* INSTANCE Name (WITH Substitution,+)? */
struct ast_instance read_instance(struct parser *parser) {
    expect(parser, "INSTANCE");
    struct ast_instance instance = {.module = expect_name(parser, "a module's name")};
    if (accept_token(parser, "WITH")) {
        do
            list_push(parser, &instance.substitutions, read_substitution(parser));
        while (accept_token(parser, ","));
    }
    return instance;
}

bool at_definition(const struct parser *parser) {
    const struct token *first = peek(parser, 0), *second = peek(parser, 1);
    if (first->kind != TOKEN_NAME)
        return is_prefix(first) && second->kind == TOKEN_NAME && token_is(peek(parser, 2), "==");
    size_t length = 1;
    if (token_is(second, "(") || token_is(second, "["))
        length = second->reach + 2;
    else if (second->symbol && !is_prefix(second))
        length = symbol_is_infix(second->symbol) ? 3 : 2;
    return token_is(peek(parser, length), "==");
}

/* What follows the first name of Name Infix Name | Name Postfix */
static void read_operator_head(struct parser *parser, struct ast_unit *unit) {
    if (looking_at(parser, "=") && !token_is(peek(parser, 2), "=="))
        fail_expected(parser, "'=='");
    list_push(parser, &unit->names, unit->name);
    unit->name = expect_trailing_operator(parser);
    if (unit->name.arity == 2)
        list_push(parser, &unit->names, expect_name(parser, "a parameter"));
}

/* Prefix Name | Name ("(" Declaration,+ ")" | "[" Bounds "]" | Infix Name | Postfix)? */
static void read_head(struct parser *parser, struct ast_unit *unit) {
    if (is_prefix(peek(parser, 0))) {
        unit->name = take_name(parser);
        list_push(parser, &unit->names, expect_name(parser, "a parameter"));
        return;
    }
    unit->name = expect_name(parser, "a definition");
    const struct token *second = peek(parser, 0);
    if (accept_token(parser, "(")) {
        read_declarations(parser, &unit->names);
        expect_closing(parser, ")", second);
    } else if (accept_token(parser, "[")) {
        unit->kind = UNIT_FUNCTION;
        read_bounds(parser, &unit->bounds);
        expect_closing(parser, "]", second);
    } else if (second->symbol && !is_prefix(second)) {
        read_operator_head(parser, unit);
    }
}

/* Head "==" (Expression | Instance) */
struct ast_unit read_definition(struct parser *parser) {
    const struct token *first = parser->next;
    struct ast_unit unit = {.kind = UNIT_OPERATOR};
    read_head(parser, &unit);
    unit.name.arity = (unsigned)unit.names.count;
    expect(parser, "==");
    if (unit.kind == UNIT_OPERATOR && looking_at(parser, "INSTANCE")) {
        unit.kind = UNIT_NAMED_INSTANCE;
        unit.instance = read_instance(parser);
    } else {
        unit.body = read_expression(parser);
    }
    unit.span = span_since(parser, first);
    return unit;
}
