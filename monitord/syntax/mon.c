/* The file is cut into statements before it is cut into tokens, since what follows LOG is no TLA+.
 */
#include "syntax/mon.h"

#include "syntax/grammar.h"
#include "syntax/scan.h"

static const char *const keywords[] = {"ACTION",     "ENVIRONMENT", "IGNORE", "NULL", "OBLIGATION",
                                       "ASSUMPTION", "RELEASE",     "LOG",    NULL};

/* By its own spelling, since to the lexer ASSUMPTION is a synonym of ASSUME. */
static bool at_keyword(const struct parser *parser, const char *keyword) {
    struct span span = parser->next->span;
    return span.end - span.start == strlen(keyword) &&
           !strncmp(span.source->text + span.start, keyword, strlen(keyword));
}

/* `wanted` lists the words that could still have come, for a suggestion. */
static void expect_end(struct parser *parser, const char *const *wanted) {
    if (parser->next->kind == TOKEN_END)
        return;
    for (const char *const *keyword = keywords; *keyword; keyword++)
        if (at_keyword(parser, *keyword))
            fail_at(parser, parser->next->span, "a statement must begin in column one");
    fail_expected_keyword(parser, "the end of the statement", wanted);
}

static struct ast_name read_label(struct parser *parser) {
    if (parser->next->kind == TOKEN_STRING)
        return take_name(parser);
    return expect_path(parser, "a name");
}

/* Label,+ */
static void read_labels(struct parser *parser, ast_names *labels) {
    do
        list_push(parser, labels, read_label(parser));
    while (accept_token(parser, ","));
    if (parser->next->kind == TOKEN_NAME &&
        span_line(parser->next->span) == span_line(parser->next[-1].span))
        fail_expected(parser, "a comma");
}

/* ACTION Label ("(" Name,+ ")")? (GUARDS Expression)? */
static void read_action(struct parser *parser, struct mon *mon) {
    struct mon_action action = {.label = read_label(parser)};
    if (accept_token(parser, "(")) {
        if (!looking_at(parser, ")"))
            read_names(parser, &action.parameters);
        expect(parser, ")");
    }
    if (accept_token(parser, "GUARDS"))
        action.guards = read_expression(parser);
    else
        expect_end(parser, (const char *[]){"GUARDS", NULL});
    list_push(parser, &mon->actions, action);
}

/* The lexer cuts 1.5s in two, so this takes every token up to the next blank. */
static nanos read_duration(struct parser *parser) {
    const struct token *first = parser->next;
    if (first == parser->last)
        fail_expected(parser, "a duration, such as 20s");
    do
        advance(parser);
    while (parser->next != parser->last && parser->next->span.start == parser->next[-1].span.end);
    struct span span = span_since(parser, first);
    nanos duration;
    if (!duration_parse(span.source->text + span.start, span.end - span.start, &duration,
                        parser->error))
        fail_at(parser, span, "%s", arena_strdup(parser->arena, parser->error->message));
    if (duration <= 0)
        fail_at(parser, span, "the duration must be more than zero");
    return duration;
}

/* Number STEPS | Duration */
static struct mon_horizon read_horizon(struct parser *parser) {
    if (parser->next->kind != TOKEN_NUMBER)
        return (struct mon_horizon){.duration = read_duration(parser)};
    const struct token *count = advance(parser);
    if (!accept_token(parser, "STEPS") && !accept_token(parser, "STEP"))
        fail_expected_keyword(parser, "STEPS, or a unit joined to the number as in 20s",
                              (const char *[]){"STEPS", NULL});
    if (!count->number)
        fail_at(parser, count->span, "the number of steps must be more than zero");
    return (struct mon_horizon){.steps = count->number};
}

/* OBLIGATION Label (WITHIN Horizon)? (ASSUMING Label,+)? | ASSUMPTION Label (WITHIN Horizon)? */
static void read_obligation(struct parser *parser, struct mon *mon, bool is_assumption) {
    struct mon_obligation obligation = {.name = read_label(parser), .is_assumption = is_assumption};
    if (accept_token(parser, "WITHIN"))
        obligation.horizon = read_horizon(parser);
    if (is_assumption && looking_at(parser, "ASSUMING"))
        fail_at(parser, parser->next->span, "only an OBLIGATION may have ASSUMING");
    if (accept_token(parser, "ASSUMING"))
        read_labels(parser, &obligation.assuming);
    if (looking_at(parser, "WITHIN"))
        fail_at(parser, parser->next->span, "WITHIN must come right after the name, and only once");
    expect_end(parser, (const char *[]){"WITHIN", "ASSUMING", NULL});
    list_push(parser, &mon->obligations, obligation);
}

/* RELEASE WITHIN Duration */
static nanos read_release(struct parser *parser) {
    if (!accept_token(parser, "WITHIN"))
        fail_expected_keyword(parser, "WITHIN", (const char *[]){"WITHIN", NULL});
    const struct token *first = parser->next;
    struct mon_horizon horizon = read_horizon(parser);
    if (horizon.steps)
        fail_at(parser, first->span, "RELEASE WITHIN takes a duration, such as 60s");
    return horizon.duration;
}

struct reading {
    struct mon *mon;
    struct span statement;
};

/* LOG Word Anything */
static void read_log(struct parser *parser, const struct reading *reading) {
    struct mon_log log = {.field = expect_word(parser, "the name of a field")};
    const char *text = reading->statement.source->text;
    log.span = reading->statement;
    log.span.start = (uint32_t)(skip_layout(text + log.field.span.end) - text);
    if (log.span.start > log.span.end)
        log.span.start = log.span.end;
    struct text rest = {0};
    span_flatten(&rest, log.span);
    log.text = arena_strdup(parser->arena, text_string(&rest));
    text_free(&rest);
    list_push(parser, &reading->mon->logs, log);
}

static void statement_rule(struct parser *parser, void *context) {
    struct mon *mon = ((struct reading *)context)->mon;
    const struct token *first = parser->next;
    if (token_is_word(first) && span_column(first->span) != 1)
        fail_at(parser, first->span, "a statement must begin in column one");
    if ((token_is(first, "NULL") && mon->null) ||
        (token_is(first, "RELEASE") && mon->release_within))
        fail_at(parser, first->span, "%s is given twice", first->text);
    if (accept_token(parser, "ACTION")) {
        read_action(parser, mon);
    } else if (accept_token(parser, "ENVIRONMENT")) {
        read_labels(parser, &mon->environment);
    } else if (accept_token(parser, "IGNORE")) {
        read_labels(parser, &mon->ignored);
    } else if (accept_token(parser, "NULL")) {
        mon->null = read_expression(parser);
    } else if (at_keyword(parser, "OBLIGATION") || at_keyword(parser, "ASSUMPTION")) {
        read_obligation(parser, mon, !token_is(advance(parser), "OBLIGATION"));
    } else if (accept_token(parser, "RELEASE")) {
        mon->release_within = read_release(parser);
    } else if (accept_token(parser, "LOG")) {
        read_log(parser, context);
        return;
    } else {
        fail_expected_keyword(parser, "a keyword such as ACTION or OBLIGATION", keywords);
    }
    expect_end(parser, (const char *[]){NULL});
}

/* The end of what precedes the next letter in column one, or an unclosed comment. */
static const char *statement_end(const char *at) {
    for (;;) {
        const char *end = skip_string_or_byte(at);
        at = skip_layout(end);
        if (!*at || (at[-1] == '\n' && is_letter(*at)) || !strncmp(at, "(*", 2))
            return end;
    }
}

const struct mon *parse_mon(struct arena *arena, const struct source *source, struct error *error) {
    struct reading reading = {.mon = arena_zalloc(arena, sizeof *reading.mon)};
    for (const char *at = source->text; *(at = skip_layout(at));) {
        const char *end = statement_end(at);
        reading.statement =
            (struct span){source, (uint32_t)(at - source->text), (uint32_t)(end - source->text)};
        if (!parser_run(arena, reading.statement, "statement", statement_rule, &reading, error))
            return NULL;
        at = end;
    }
    return reading.mon;
}
