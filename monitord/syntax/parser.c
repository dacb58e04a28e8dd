#include "syntax/parser.h"

#include "base/spelling.h"
#include "syntax/scan.h"

enum { QUOTED_TOKEN_MAX = 60 };

static bool run_rule(struct parser *parser, grammar_rule *rule, void *result) {
    if (setjmp(parser->failure))
        return false;
    rule(parser, result);
    return true;
}

bool parser_run(struct arena *arena, struct span span, const char *whole, grammar_rule *rule,
                void *result, struct error *error) {
    token_vector tokens = {0};
    lex(arena, span, &tokens);
    struct parser parser = {.arena = arena,
                            .next = tokens.items,
                            .last = &vector_last(&tokens),
                            .whole = whole,
                            .error = error};
    bool parsed = run_rule(&parser, rule, result);
    vector_free(&tokens);
    return parsed;
}

const struct token *peek(const struct parser *parser, size_t ahead) {
    if (ahead >= (size_t)(parser->last - parser->next))
        return parser->last;
    const struct token *token = parser->next + ahead;
    return parser->bullet && token->column <= parser->bullet->column ? parser->last : token;
}

const struct token *advance(struct parser *parser) {
    return parser->next == parser->last ? parser->last : parser->next++;
}

bool token_is(const struct token *token, const char *text) {
    return token->kind != TOKEN_STRING && token->text[0] == text[0] && !strcmp(token->text, text);
}

bool token_is_word(const struct token *token) {
    return token->kind == TOKEN_NAME ||
           ((token->kind == TOKEN_MARK || token->symbol) && is_letter(token->text[0]));
}

bool looking_at(const struct parser *parser, const char *text) {
    return token_is(peek(parser, 0), text);
}

bool accept_token(struct parser *parser, const char *text) {
    if (!looking_at(parser, text))
        return false;
    advance(parser);
    return true;
}

void expect(struct parser *parser, const char *text) {
    if (!accept_token(parser, text))
        fail_expected(parser, arena_printf(parser->arena, "'%s'", text));
}

void expect_closing(struct parser *parser, const char *text, const struct token *opener) {
    if (!accept_token(parser, text))
        fail_expected(parser, arena_printf(parser->arena, "'%s' for the '%s' on line %u", text,
                                           opener->text, span_line(opener->span)));
}

struct ast_name take_name(struct parser *parser) {
    const struct token *token = advance(parser);
    return (struct ast_name){.text = token->text, .span = token->span};
}

struct ast_name expect_name(struct parser *parser, const char *what) {
    if (peek(parser, 0)->kind != TOKEN_NAME)
        fail_expected(parser, what);
    return take_name(parser);
}

struct ast_name expect_word(struct parser *parser, const char *what) {
    if (!token_is_word(peek(parser, 0)))
        fail_expected(parser, what);
    struct ast_name name = take_name(parser);
    name.text = arena_strndup(parser->arena, name.span.source->text + name.span.start,
                              name.span.end - name.span.start);
    return name;
}

struct ast_name expect_path(struct parser *parser, const char *what) {
    const struct token *first = parser->next;
    do
        expect_name(parser, what);
    while (accept_token(parser, "!"));
    struct text path = {0};
    for (const struct token *token = first; token < parser->next; token++)
        text_add(&path, token->text);
    struct ast_name name = {.text = arena_strdup(parser->arena, text_string(&path)),
                            .span = span_since(parser, first)};
    text_free(&path);
    return name;
}

struct span span_since(const struct parser *parser, const struct token *first) {
    return span_join(first->span, parser->next[-1].span);
}

void fail_at(struct parser *parser, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    span_verror(parser->error, span, format, arguments);
    va_end(arguments);
    longjmp(parser->failure, 1);
}

static const char *describe_next(struct parser *parser) {
    const struct token *token = parser->next;
    if (token->kind == TOKEN_END)
        return arena_printf(parser->arena, "the end of the %s", parser->whole);
    if (token->kind == TOKEN_STRING)
        return "a string";
    if (token_is(token, "====") || token_is(token, "----"))
        return arena_printf(parser->arena, "'%s'", token->text);
    uint32_t length = token->span.end - token->span.start;
    return arena_printf(parser->arena, "'%.*s'",
                        length < QUOTED_TOKEN_MAX ? (int)length : QUOTED_TOKEN_MAX,
                        token->span.source->text + token->span.start);
}

static _Noreturn void fail_with_hint(struct parser *parser, const char *what, const char *hint) {
    const struct token *token = parser->next;
    if (token->kind == TOKEN_INVALID)
        fail_at(parser, token->span, "%s", token->text);
    if (peek(parser, 0) != token && token->column > 1)
        hint = arena_printf(parser->arena, ", which is not to the right of the '%s' on line %u",
                            parser->bullet->text, span_line(parser->bullet->span));
    fail_at(parser, token->span, "expected %s, but found %s%s", what, describe_next(parser), hint);
}

void fail_expected(struct parser *parser, const char *what) {
    fail_with_hint(parser, what, "");
}

void fail_expected_keyword(struct parser *parser, const char *what, const char *const *keywords) {
    struct spelling spelling = {.written = parser->next->text};
    for (; token_is_word(parser->next) && *keywords; keywords++)
        spelling_offer(&spelling, *keywords);
    if (!spelling.nearest)
        fail_expected(parser, what);
    fail_with_hint(parser, what,
                   arena_printf(parser->arena, "; did you mean %s?", spelling.nearest));
}

static _Noreturn void fail_too_deep(struct parser *parser, struct span span) {
    fail_at(parser, span, "this is nested more than %d deep", AST_MAX_DEPTH);
}

void descend(struct parser *parser) {
    if (++parser->nesting > AST_MAX_DEPTH)
        fail_too_deep(parser, parser->next->span);
}

void ascend(struct parser *parser) {
    parser->nesting--;
}

struct ast *node_new(struct parser *parser, enum ast_kind kind) {
    struct ast *node = arena_zalloc(parser->arena, sizeof *node);
    node->kind = kind;
    return node;
}

static void stand_above(struct ast *node, const struct ast *child) {
    if (child && child->depth >= node->depth)
        node->depth = child->depth + 1;
}

static void stand_above_list(struct ast *node, ast_list children) {
    for (size_t i = 0; i < children.count; i++)
        stand_above(node, children.items[i]);
}

static void stand_above_bounds(struct ast *node, ast_bounds bounds) {
    for (size_t i = 0; i < bounds.count; i++)
        stand_above(node, bounds.items[i].set);
}

static void stand_above_unit(struct ast *node, const struct ast_unit *unit) {
    stand_above(node, unit->body);
    stand_above_bounds(node, unit->bounds);
    for (size_t i = 0; i < unit->instance.substitutions.count; i++)
        stand_above(node, unit->instance.substitutions.items[i].value);
}

const struct ast *node_end(struct parser *parser, struct ast *node, const struct token *first) {
    node->span = span_since(parser, first);
    node->depth = 1;
    stand_above(node, node->qualifier);
    stand_above_list(node, node->args);
    stand_above_bounds(node, node->bounds);
    for (size_t i = 0; i < node->updates.count; i++) {
        stand_above_list(node, node->updates.items[i].path);
        stand_above(node, node->updates.items[i].value);
    }
    for (size_t i = 0; i < node->units.count; i++)
        stand_above_unit(node, &node->units.items[i]);
    if (node->depth > AST_MAX_DEPTH)
        fail_too_deep(parser, parser->next[-1].span);
    return node;
}

/* The capacity is the count, rounded up to a power of two. */
const void *list_grow(struct arena *arena, const void *items, size_t count, const void *item,
                      size_t size) {
    char *grown = (char *)items;
    if (!(count & (count - 1))) {
        grown = arena_alloc(arena, (count ? count * 2 : 1) * size);
        if (count)
            memcpy(grown, items, count * size);
    }
    memcpy(grown + count * size, item, size);
    return grown;
}
