/* Modules and their units. */
#include "syntax/parse.h"

#include "syntax/grammar.h"
#include "syntax/scan.h"

static const char *const unit_keywords[] = {"EXTENDS",   "CONSTANT",  "CONSTANTS", "VARIABLE",
                                            "VARIABLES", "RECURSIVE", "INSTANCE",  "LOCAL",
                                            "ASSUME",    "THEOREM",   NULL};

static const struct ast_module *read_module(struct parser *parser);

/* (Name "==")? */
static void read_optional_name(struct parser *parser, struct ast_unit *unit) {
    if (token_is(peek(parser, 1), "==")) {
        unit->name = expect_name(parser, "a name");
        advance(parser);
    }
}

/* Instance | Definition */
static struct ast_unit read_exportable(struct parser *parser) {
    if (looking_at(parser, "INSTANCE"))
        return (struct ast_unit){.kind = UNIT_INSTANCE, .instance = read_instance(parser)};
    if (looking_at(parser, "EXTENDS"))
        fail_at(parser, parser->next->span, "EXTENDS must come first in its module, and only once");
    if (peek(parser, 0)->kind == TOKEN_NAME && peek(parser, 1)->kind == TOKEN_NAME)
        fail_expected_keyword(parser, "a definition or declaration", unit_keywords);
    return read_definition(parser);
}

static struct ast_unit read_unit(struct parser *parser) {
    const struct token *first = parser->next;
    struct ast_unit unit = {0};
    if (accept_token(parser, "CONSTANT")) {
        unit.kind = UNIT_CONSTANTS;
        read_declarations(parser, &unit.names);
    } else if (accept_token(parser, "VARIABLE")) {
        unit.kind = UNIT_VARIABLES;
        read_names(parser, &unit.names);
    } else if (looking_at(parser, "RECURSIVE")) {
        unit = read_recursive(parser);
    } else if (accept_token(parser, "ASSUME")) {
        unit.kind = UNIT_ASSUME;
        read_optional_name(parser, &unit);
        unit.body = read_expression(parser);
    } else if (accept_token(parser, "THEOREM")) {
        unit.kind = UNIT_THEOREM;
        read_optional_name(parser, &unit);
        unit.body = read_assertion(parser);
        skip_theorem_proof(parser);
    } else if (looking_at(parser, "----")) {
        unit.kind = UNIT_MODULE;
        unit.module = read_module(parser);
    } else {
        bool is_local = accept_token(parser, "LOCAL");
        unit = read_exportable(parser);
        unit.is_local = is_local;
    }
    unit.span = span_since(parser, first);
    return unit;
}

/* "----" MODULE Name "----" (EXTENDS Name,+)? (Unit | "----" | UseOrHide)* "====" */
static const struct ast_module *read_module(struct parser *parser) {
    struct ast_module *module = arena_zalloc(parser->arena, sizeof *module);
    descend(parser);
    expect(parser, "----");
    expect(parser, "MODULE");
    module->name = expect_name(parser, "the module's name");
    expect(parser, "----");
    if (accept_token(parser, "EXTENDS"))
        read_names(parser, &module->extends);
    while (!accept_token(parser, "====")) {
        if (peek(parser, 0)->kind == TOKEN_END)
            fail_expected(parser, "a line of '====' to end the module");
        if (looking_at(parser, "----") && !token_is(peek(parser, 1), "MODULE"))
            advance(parser);
        else if (!skip_use_or_hide(parser))
            list_push(parser, &module->units, read_unit(parser));
    }
    ascend(parser);
    return module;
}

static void module_rule(struct parser *parser, void *result) {
    *(const struct ast_module **)result = read_module(parser);
}

bool source_has_module(const struct source *source, const char *name) {
    return find_header(source->text, "MODULE", name);
}

const struct ast_module *parse_named_module(struct arena *arena, const struct source *source,
                                            const char *name, struct error *error) {
    const char *header = find_header(source->text, "MODULE", name);
    if (!header) {
        span_error(error, (struct span){source, 0, 0},
                   "this file has no line like '---- MODULE %s ----'", name ? name : "Name");
        return NULL;
    }
    struct span span = {source, (uint32_t)(header - source->text), source->length};
    const struct ast_module *module = NULL;
    return parser_run(arena, span, "file", module_rule, &module, error) ? module : NULL;
}

const struct ast_module *parse_module(struct arena *arena, const struct source *source,
                                      struct error *error) {
    return parse_named_module(arena, source, NULL, error);
}

static void expression_rule(struct parser *parser, void *result) {
    *(const struct ast **)result = read_expression(parser);
    if (parser->next->kind != TOKEN_END)
        fail_expected(parser, "the end of the expression");
}

const struct ast *parse_expression(struct arena *arena, struct span span, struct error *error) {
    const struct ast *node = NULL;
    return parser_run(arena, span, "expression", expression_rule, &node, error) ? node : NULL;
}
