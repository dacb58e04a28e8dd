#include "syntax/lexer.h"

#include "syntax/scan.h"
#include "json/utf8.h"

enum { TAB_STOP = 8, LINE_MIN_LENGTH = 4 };

/* Each reader below fills in the token at `at` and returns its end, or NULL if it is not of its
 * kind. An invalid token ends where its fault is. */

static const char *invalid(struct token *token, const char *at, const char *why) {
    token->kind = TOKEN_INVALID;
    token->text = why;
    return at;
}

/* A backslash that begins no escape stands for itself. */
static const char *read_string(struct arena *arena, struct token *token, const char *at) {
    static const char escapes[] = "\"\\ntrf", meanings[] = "\"\\\n\t\r\f";
    if (*at != '"')
        return NULL;
    const char *end = skip_string(at);
    if (!end)
        return invalid(token, at, "this string is not closed on its line");
    char *out = arena_alloc(arena, (size_t)(end - at));
    token->kind = TOKEN_STRING;
    token->text = out;
    for (at++; at < end - 1; at++) {
        const char *escape = *at == '\\' ? strchr(escapes, at[1]) : NULL;
        *out++ = escape ? meanings[escape - escapes] : *at;
        at += escape != NULL;
    }
    *out = '\0';
    return end;
}

static int digit_value(char c) {
    return is_digit(c) ? c - '0' : is_letter(c) ? (c | 0x20) - 'a' + 10 : 36;
}

static const char *read_digits(struct token *token, const char *at, int base) {
    if (digit_value(*at) >= base)
        return NULL;
    token->kind = TOKEN_NUMBER;
    for (; digit_value(*at) < base; at++)
        if (__builtin_mul_overflow(token->number, base, &token->number) ||
            __builtin_add_overflow(token->number, digit_value(*at), &token->number))
            token->kind = TOKEN_BAD_NUMBER;
    return at;
}

static const char *skip_digits(const char *at) {
    while (is_digit(*at))
        at++;
    return at;
}

static const char *skip_word(const char *at) {
    while (is_word_character(*at))
        at++;
    return at;
}

/* 12 | 1.5 | .5 | \b101 | \o17 | \hFF */
static const char *read_number(struct token *token, const char *at) {
    if (*at == '\\') {
        int letter = at[1] | 0x20;
        int base = letter == 'b' ? 2 : letter == 'o' ? 8 : letter == 'h' ? 16 : 0;
        return base ? read_digits(token, at + 2, base) : NULL;
    }
    const char *point = skip_digits(at);
    if (*point != '.' || !is_digit(point[1]))
        return read_digits(token, at, 10);
    const char *end = skip_digits(point + 1);
    if (point == at && is_word_character(*end))
        return NULL; /* the field of r.2nd */
    token->kind = TOKEN_BAD_NUMBER;
    return end;
}

static void become_symbol(struct token *token, const struct symbol *symbol) {
    token->kind = symbol->role == ROLE_MARK   ? TOKEN_MARK
                  : symbol->role == ROLE_NAME ? TOKEN_NAME
                                              : TOKEN_OPERATOR;
    token->text = symbol->spellings[0];
    token->symbol = token->kind == TOKEN_OPERATOR ? symbol : NULL;
}

/* A name may begin with a digit, but has a letter. WF_ and SF_ are tokens by themselves. */
static const char *read_word(struct arena *arena, struct token *token, const char *at) {
    if (!is_letter(at[strspn(at, "0123456789_")]))
        return NULL;
    size_t length = (size_t)(skip_word(at) - at), matched;
    const struct symbol *symbol = symbol_match(at, &matched);
    if (symbol && (matched == length || (matched > 1 && at[matched - 1] == '_'))) {
        become_symbol(token, symbol);
        return at + matched;
    }
    token->kind = TOKEN_NAME;
    token->text = arena_strndup(arena, at, length);
    return at + length;
}

/* <1>a. | <*> | <+>, but not the end of <<x<1>> */
static const char *read_step(struct arena *arena, struct token *token, const char *at) {
    if (*at != '<')
        return NULL;
    const char *end = at[1] == '*' || at[1] == '+' ? at + 2 : skip_digits(at + 1);
    if (end == at + 1 || end[0] != '>' || end[1] == '>')
        return NULL;
    end = skip_word(end + 1);
    token->kind = TOKEN_STEP;
    token->text = arena_strndup(arena, at, (size_t)(end - at));
    return end + strspn(end, ".");
}

static const char *read_line(struct token *token, const char *at) {
    size_t length = strspn(at, *at == '-' ? "-" : "=");
    if (length < LINE_MIN_LENGTH)
        return NULL;
    token->kind = TOKEN_MARK;
    token->text = *at == '-' ? "----" : "====";
    return at + length;
}

static const char *stray_character(struct arena *arena, const char *at) {
    if (*at > ' ' && *at < 0x7f)
        return arena_printf(arena, "unexpected character '%c'", *at);
    uint32_t code;
    utf8_decode(at, strnlen(at, sizeof code), &code);
    const char *name = code == 0xa0                       ? " (a no-break space)"
                       : code >= 0x2018 && code <= 0x201d ? " (a typographic quote)"
                       : code == 0xfeff                   ? " (a byte-order mark)"
                                                          : "";
    return arena_printf(arena, "unexpected character U+%04X%s", code, name);
}

static const char *read_symbol(struct arena *arena, struct token *token, const char *at) {
    if (!strncmp(at, "(*", 2))
        return invalid(token, at, "this comment is never closed");
    size_t length;
    /* I!!!(a, b) applies the instance's operator !! */
    const struct symbol *symbol = symbol_match(strncmp(at, "!!!", 3) ? at : "!", &length);
    if (!symbol)
        return invalid(token, at, stray_character(arena, at));
    become_symbol(token, symbol);
    return at + length;
}

static const char *read_token(struct arena *arena, struct token *token, const char *at) {
    const char *end = read_word(arena, token, at);
    end = end ? end : read_number(token, at);
    end = end ? end : read_string(arena, token, at);
    end = end ? end : read_step(arena, token, at);
    end = end ? end : read_line(token, at);
    return end ? end : read_symbol(arena, token, at);
}

static uint32_t advance_column(uint32_t column, const char *at, const char *end) {
    for (; at < end; at++) {
        if (*at == '\n')
            column = 1;
        else if (*at == '\t')
            column += TAB_STOP - (column - 1) % TAB_STOP;
        else
            column += !is_continuation_byte(*at);
    }
    return column;
}

static bool is_mark(const struct token *token, const char *text) {
    return token->kind == TOKEN_MARK && !strcmp(token->text, text);
}

/* Whether the newest token ends the outermost module. */
static bool closes_module(const token_vector *tokens, size_t *open_modules) {
    const struct token *last = &vector_last(tokens);
    if (tokens->count > 1 && is_mark(last, "MODULE") && is_mark(last - 1, "----"))
        ++*open_modules;
    return *open_modules && is_mark(last, "====") && !--*open_modules;
}

/* The kinds are not compared: the parser reports a mismatch. */
static void pair_brackets(token_vector *tokens) {
    VECTOR(struct token *) open = {0};
    VECTOR_EACH(token, tokens) {
        if (token->kind != TOKEN_MARK)
            continue;
        if (strchr("([{", token->text[0]) || is_mark(token, "<<")) {
            vector_push(&open, token);
        } else if (open.count && strchr(")]}>", token->text[0])) {
            struct token *opener = open.items[--open.count];
            opener->reach = (size_t)(token - opener);
        }
    }
    vector_free(&open);
}

void lex(struct arena *arena, struct span span, token_vector *tokens) {
    const char *text = span.source->text, *end = text + span.start;
    const char *counted = text + span.source->line_starts[span_line(span) - 1];
    uint32_t column = 1;
    size_t open_modules = 0;
    struct token last = {.kind = TOKEN_END, .text = ""};
    for (const char *at; (at = skip_layout(end)) < text + span.end;) {
        column = advance_column(column, counted, at);
        counted = at;
        struct token token = {.column = column, .text = ""};
        end = read_token(arena, &token, at);
        if (token.kind == TOKEN_INVALID) {
            last = token;
            break;
        }
        token.span = (struct span){span.source, (uint32_t)(at - text), (uint32_t)(end - text)};
        vector_push(tokens, token);
        if (closes_module(tokens, &open_modules))
            break;
    }
    last.span = (struct span){span.source, (uint32_t)(end - text), (uint32_t)(end - text)};
    vector_push(tokens, last);
    pair_brackets(tokens);
}
