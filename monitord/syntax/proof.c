/* Proofs are read only to find where they end. */
#include "syntax/grammar.h"

#include "syntax/scan.h"

enum { NO_LEVEL = -1, MAX_LEVEL = 1 << 30 };

static bool accept_level_keyword(struct parser *parser) {
    return accept_token(parser, "CONSTANT") || accept_token(parser, "VARIABLE") ||
           accept_token(parser, "STATE") || accept_token(parser, "ACTION") ||
           accept_token(parser, "TEMPORAL");
}

/* NEW? Level? Declaration ("\in" Expression)? | (Name "::")? Assertion */
static void skip_hypothesis(struct parser *parser) {
    bool is_new = accept_token(parser, "NEW");
    if (accept_level_keyword(parser) || is_new) {
        read_declaration(parser);
        if (accept_token(parser, "\\in"))
            read_expression(parser);
        return;
    }
    if (token_is(peek(parser, 1), "::") && token_is(peek(parser, 2), "ASSUME")) {
        expect_name(parser, "a label");
        advance(parser);
    }
    read_assertion(parser);
}

/* Expression | "[]"? ASSUME Hypothesis,+ "[]"? PROVE Expression */
const struct ast *read_assertion(struct parser *parser) {
    const struct token *first = parser->next;
    bool is_boxed = token_is(peek(parser, 1), "ASSUME") && accept_token(parser, "[]");
    if (!accept_token(parser, "ASSUME"))
        return read_expression(parser);
    descend(parser);
    do
        skip_hypothesis(parser);
    while (accept_token(parser, ","));
    if (is_boxed)
        expect(parser, "[]");
    expect_closing(parser, "PROVE", first);
    read_expression(parser);
    ascend(parser);
    return NULL;
}

/* (MODULE Name | Argument),+ */
static void skip_citations(struct parser *parser, bool of_definitions) {
    do {
        if (accept_token(parser, "MODULE"))
            expect_name(parser, "a module's name");
        else if (of_definitions && peek(parser, 0)->symbol)
            advance(parser);
        else
            read_expression(parser);
    } while (accept_token(parser, ","));
}

/* ONLY? Citations? (DEF Citations)? */
static void skip_facts(struct parser *parser) {
    accept_token(parser, "ONLY");
    if (!looking_at(parser, "DEF"))
        skip_citations(parser, false);
    if (accept_token(parser, "DEF"))
        skip_citations(parser, true);
}

bool skip_use_or_hide(struct parser *parser) {
    if (!accept_token(parser, "USE") && !accept_token(parser, "HIDE"))
        return false;
    skip_facts(parser);
    return true;
}

/* What follows a step's name, short of its proof. */
static void skip_step(struct parser *parser) {
    ast_bounds bounds = {0};
    ast_list witnesses = {0};
    if (accept_token(parser, "DEFINE") || at_definition(parser)) {
        do
            read_definition(parser);
        while (at_definition(parser));
    } else if (looking_at(parser, "INSTANCE")) {
        read_instance(parser);
    } else if (accept_token(parser, "WITNESS")) {
        read_expressions(parser, &witnesses);
    } else if (accept_token(parser, "TAKE")) {
        read_quantifier_bounds(parser, &bounds);
    } else if (accept_token(parser, "PICK")) {
        read_quantifier_bounds(parser, &bounds);
        expect(parser, ":");
        read_expression(parser);
    } else if (accept_token(parser, "HAVE") || accept_token(parser, "CASE")) {
        read_expression(parser);
    } else if (!skip_use_or_hide(parser)) {
        accept_token(parser, "SUFFICES");
        read_assertion(parser);
    }
}

/* The level of the next step, where <*> has the `current` one; NO_LEVEL if no step is next. */
static long next_level(const struct parser *parser, long current) {
    const struct token *token = peek(parser, 0);
    if (token->kind != TOKEN_STEP)
        return NO_LEVEL;
    if (!is_digit(token->text[1]))
        return current + (token->text[1] == '+');
    long level = strtol(token->text + 1, NULL, 10);
    return level < MAX_LEVEL ? level : MAX_LEVEL;
}

static void skip_proof(struct parser *parser, long outer_level);

/* (StepName Step Proof?)* StepName QED Proof? */
static void skip_steps(struct parser *parser, long level) {
    descend(parser);
    for (;;) {
        advance(parser);
        bool is_last = accept_token(parser, "QED");
        if (!is_last)
            skip_step(parser);
        skip_proof(parser, level);
        if (is_last)
            break;
        if (next_level(parser, level) != level)
            fail_expected(parser, arena_printf(parser->arena, "a step or QED of level %ld", level));
    }
    ascend(parser);
}

/* (PROOF? (OBVIOUS | OMITTED | BY Facts | Steps))? */
static void skip_proof(struct parser *parser, long outer_level) {
    bool is_announced = accept_token(parser, "PROOF");
    bool star_opens = (is_announced || outer_level == NO_LEVEL) &&
                      peek(parser, 0)->kind == TOKEN_STEP && parser->next->text[1] == '*';
    long level = star_opens ? outer_level + 1 : next_level(parser, outer_level);
    if (level > outer_level)
        skip_steps(parser, level);
    else if (accept_token(parser, "BY"))
        skip_facts(parser);
    else if (!accept_token(parser, "OBVIOUS") && !accept_token(parser, "OMITTED") && is_announced)
        fail_expected(parser, "a proof");
}

void skip_theorem_proof(struct parser *parser) {
    skip_proof(parser, NO_LEVEL);
}
