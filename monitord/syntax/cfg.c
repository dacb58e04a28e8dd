#include "syntax/cfg.h"

#include "base/spelling.h"
#include "syntax/grammar.h"
#include "syntax/scan.h"

#include <stddef.h>

enum form { ONE_NAME, NAMES, CONSTANTS, DEADLOCK, EXPERIMENTAL };

static const struct statement {
    const char *keyword;
    enum form form;
    size_t field; /* of struct cfg, for ONE_NAME and NAMES */
} statements[] = {
    {"SPECIFICATION", ONE_NAME, offsetof(struct cfg, specification)},
    {"INIT", ONE_NAME, offsetof(struct cfg, init)},
    {"NEXT", ONE_NAME, offsetof(struct cfg, next)},
    {"VIEW", ONE_NAME, offsetof(struct cfg, view)},
    {"SYMMETRY", ONE_NAME, offsetof(struct cfg, symmetry)},
    {"ALIAS", ONE_NAME, offsetof(struct cfg, alias)},
    {"INVARIANT", NAMES, offsetof(struct cfg, invariants)},
    {"INVARIANTS", NAMES, offsetof(struct cfg, invariants)},
    {"PROPERTY", NAMES, offsetof(struct cfg, properties)},
    {"PROPERTIES", NAMES, offsetof(struct cfg, properties)},
    {"CONSTRAINT", NAMES, offsetof(struct cfg, constraints)},
    {"CONSTRAINTS", NAMES, offsetof(struct cfg, constraints)},
    {"ACTION_CONSTRAINT", NAMES, offsetof(struct cfg, action_constraints)},
    {"ACTION_CONSTRAINTS", NAMES, offsetof(struct cfg, action_constraints)},
    {"POSTCONDITION", NAMES, offsetof(struct cfg, postconditions)},
    {"POSTCONDITIONS", NAMES, offsetof(struct cfg, postconditions)},
    {"CONSTANT", CONSTANTS, 0},
    {"CONSTANTS", CONSTANTS, 0},
    {"CHECK_DEADLOCK", DEADLOCK, 0},
    {"_POSSIBLE", EXPERIMENTAL, 0},
    {"_PERIODIC", EXPERIMENTAL, 0},
    {"_RL_REWARD", EXPERIMENTAL, 0},
};

const char *cfg_nearest_keyword(const char *name) {
    struct spelling spelling = {.written = name};
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        spelling_offer(&spelling, statements[i].keyword);
    return spelling.nearest;
}

static const struct statement *next_statement(const struct parser *parser) {
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        if (looking_at(parser, statements[i].keyword))
            return &statements[i];
    return NULL;
}

static bool at_entry(const struct parser *parser) {
    return parser->next->kind != TOKEN_END && !next_statement(parser);
}

static struct ast_name read_name(struct parser *parser) {
    if (!at_entry(parser))
        fail_expected(parser, "a name");
    return parser->next->symbol ? take_name(parser) : expect_path(parser, "a name");
}

static const struct ast *read_integer(struct parser *parser) {
    const struct token *first = parser->next;
    bool is_negative = accept_token(parser, "-");
    if (parser->next->kind != TOKEN_NUMBER)
        fail_expected(parser, "an integer of at most 64 bits");
    struct ast *node = node_new(parser, AST_NUMBER);
    node->number = is_negative ? -advance(parser)->number : advance(parser)->number;
    return node_end(parser, node, first);
}

static const struct ast *read_value(struct parser *parser);

static void read_values(struct parser *parser, ast_list *values) {
    descend(parser);
    do
        list_push(parser, values, read_value(parser));
    while (accept_token(parser, ","));
    ascend(parser);
}

/* Integer | String | Name | "{" Value,* "}" */
static const struct ast *read_value(struct parser *parser) {
    const struct token *first = parser->next;
    if (first->kind == TOKEN_NUMBER || first->kind == TOKEN_BAD_NUMBER || token_is(first, "-"))
        return read_integer(parser);
    if (first->kind == TOKEN_STRING)
        return read_literal(parser);
    struct ast *node = node_new(parser, token_is(first, "{") ? AST_SET : AST_APPLY);
    if (accept_token(parser, "{")) {
        if (!looking_at(parser, "}"))
            read_values(parser, &node->args);
        expect_closing(parser, "}", first);
    } else if (at_entry(parser)) {
        node->name = expect_word(parser, "a number, string, name or set (for any other value, "
                                         "define it in the module and use '<-')");
    } else {
        fail_expected(parser, "a value");
    }
    return node_end(parser, node, first);
}

static _Noreturn void fail_not_an_entry(struct parser *parser, struct ast_name name) {
    const char *keyword = cfg_nearest_keyword(name.text);
    if (keyword)
        fail_at(parser, name.span, "'%s' is neither a keyword nor given a value; did you mean %s?",
                name.text, keyword);
    fail_expected(parser, arena_printf(parser->arena, "'=' or '<-' after %s", name.text));
}

/* Name ("(" Value,+ ")")? "=" Module? Value | Name "<-" Module? Name */
static struct cfg_constant read_constant(struct parser *parser) {
    struct cfg_constant constant = {.name = read_name(parser)};
    if (accept_token(parser, "(")) {
        read_values(parser, &constant.args);
        expect(parser, ")");
    }
    bool is_replaced = !constant.args.count && accept_token(parser, "<-");
    if (!is_replaced && !accept_token(parser, "="))
        fail_not_an_entry(parser, constant.name);
    if (looking_at(parser, "[") && token_is(peek(parser, 2), "]")) {
        advance(parser);
        constant.module = expect_name(parser, "a module's name");
        advance(parser);
    }
    if (is_replaced)
        constant.replacement = read_name(parser);
    else
        constant.value = read_value(parser);
    return constant;
}

static void read_statement(struct parser *parser, struct cfg *cfg,
                           const struct statement *statement) {
    struct ast_name keyword = take_name(parser);
    void *field = (char *)cfg + statement->field;
    switch (statement->form) {
    case ONE_NAME:
        *(struct ast_name *)field = read_name(parser);
        break;
    case NAMES:
        for (; at_entry(parser); accept_token(parser, ","))
            list_push(parser, (ast_names *)field, read_name(parser));
        break;
    case CONSTANTS:
        for (; at_entry(parser); accept_token(parser, ","))
            list_push(parser, &cfg->constants, read_constant(parser));
        break;
    case DEADLOCK:
        cfg->check_deadlock = accept_token(parser, "TRUE");
        if (!cfg->check_deadlock && !accept_token(parser, "FALSE"))
            fail_expected(parser, "TRUE or FALSE");
        break;
    case EXPERIMENTAL:
        list_push(parser, &cfg->experimental, keyword);
        while (at_entry(parser))
            read_name(parser);
        break;
    }
}

static void cfg_rule(struct parser *parser, void *cfg) {
    bool seen[COUNT_OF(statements)] = {0};
    while (parser->next->kind != TOKEN_END) {
        const struct statement *statement = next_statement(parser);
        if (!statement) {
            const char *nearest[] = {cfg_nearest_keyword(parser->next->text), NULL};
            fail_expected_keyword(parser, "a keyword such as SPECIFICATION or CONSTANT", nearest);
        }
        bool is_single = statement->form == ONE_NAME || statement->form == DEADLOCK;
        if (is_single && seen[statement - statements])
            fail_at(parser, parser->next->span, "%s is given twice", statement->keyword);
        seen[statement - statements] = true;
        read_statement(parser, cfg, statement);
    }
}

/* A .tla file may hold its configuration between "---- CONFIG Name ----" and "====". */
static struct span statements_of(const struct source *source) {
    const char *text = source->text;
    const char *header =
        find_header(text, "MODULE", NULL) ? find_header(text, "CONFIG", NULL) : NULL;
    if (!header)
        return (struct span){source, 0, source->length};
    const char *start = strchrnul(header, '\n'), *end = strstr(start, "\n====");
    return (struct span){source, (uint32_t)(start - text),
                         end ? (uint32_t)(end - text) : source->length};
}

const struct cfg *parse_cfg(struct arena *arena, const struct source *source, struct error *error) {
    struct cfg *cfg = arena_alloc(arena, sizeof *cfg);
    *cfg = (struct cfg){.source = source, .check_deadlock = true};
    return parser_run(arena, statements_of(source), "file", cfg_rule, cfg, error) ? cfg : NULL;
}
