#include "trace/term.h"

#include "trace/timestamp.h"
#include "json/json.h"
#include "json/numeral.h"

enum term_kind {
    TERM_LITERAL,
    TERM_LINE,
    TERM_PREFIX,
    TERM_INDEX,
    TERM_COLLECTION, /* `literal` has its kind */
    TERM_SCALE,      /* `literal` is the power of ten */
    TERM_PLUS,
    TERM_MINUS,
    TERM_EQUAL,
    TERM_DIFFER,
    TERM_IN,
    TERM_NOT_IN,
    TERM_NOT,
    TERM_AND,
    TERM_OR,
};

struct term {
    enum term_kind kind;
    struct datum literal;
    struct term **args;
    size_t count;
    struct span span;
    bool sought, found; /* of a path */
};

static const struct builtin {
    const char *name;
    size_t arity;
    enum term_kind kind;
    struct datum literal;
} builtins[] = {
    {"TRUE", 0, TERM_LITERAL, {.kind = DATUM_BOOL, .integer = true}},
    {"FALSE", 0, TERM_LITERAL, {.kind = DATUM_BOOL}},
    {"Line", 0, TERM_LINE, {0}},
    {"Prefix", 0, TERM_PREFIX, {0}},
    {"Seconds", 1, TERM_SCALE, {.integer = 9}},
    {"Millis", 1, TERM_SCALE, {.integer = 6}},
    {"Micros", 1, TERM_SCALE, {.integer = 3}},
    {"Integer", 1, TERM_SCALE, {.integer = 0}},
    {"+", 2, TERM_PLUS, {0}},
    {"-", 2, TERM_MINUS, {0}},
    {"-.", 1, TERM_MINUS, {0}},
    {"=", 2, TERM_EQUAL, {0}},
    {"/=", 2, TERM_DIFFER, {0}},
    {"\\in", 2, TERM_IN, {0}},
    {"\\notin", 2, TERM_NOT_IN, {0}},
    {"~", 1, TERM_NOT, {0}},
};

void terms_free(struct terms *terms) {
    arena_free(&terms->arena);
    vector_free(&terms->paths);
}

static struct term *new_term(struct terms *terms, enum term_kind kind, struct datum literal,
                             size_t count, struct span span) {
    struct term *term = arena_alloc(&terms->arena, sizeof *term);
    *term = (struct term){.kind = kind, .literal = literal, .count = count, .span = span};
    term->args = arena_alloc(&terms->arena, count * sizeof *term->args);
    if (kind == TERM_INDEX)
        vector_push(&terms->paths, term);
    return term;
}

static struct term *new_literal(struct terms *terms, struct datum literal, struct span span) {
    return new_term(terms, TERM_LITERAL, literal, 0, span);
}

/* A record's names stand before its values. */
static struct term *compile_args(struct terms *terms, const struct ast *ast, enum term_kind kind,
                                 struct datum literal, struct error *error) {
    size_t stride = ast->kind == AST_RECORD ? 2 : 1;
    struct term *term = new_term(terms, kind, literal, stride * ast->args.count, ast->span);
    for (size_t i = 0; i < ast->args.count; i++) {
        if (stride == 2)
            term->args[2 * i] =
                new_literal(terms, datum_literal(ast->names.items[i].text), ast->span);
        if (!(term->args[stride * i + stride - 1] = term_compile(terms, ast->args.items[i], error)))
            return NULL;
    }
    return term;
}

static struct term *refuse(const struct ast *ast, struct error *error) {
    span_error(error, ast->span,
               "a LOG statement cannot compute this; it has fields, literals, tuples, sets, "
               "records, comparisons, + and -, Seconds, Millis, Micros and Integer");
    return NULL;
}

static struct term *compile_name(struct terms *terms, const struct ast *ast, struct error *error) {
    if (ast->qualifier)
        return refuse(ast, error);
    for (const struct builtin *known = builtins; known < builtins + COUNT_OF(builtins); known++)
        if (known->arity == ast->args.count && strcmp(known->name, ast->name.text) == 0)
            return compile_args(terms, ast, known->kind, known->literal, error);
    if (ast->args.count)
        return refuse(ast, error);
    struct term *field = new_term(terms, TERM_INDEX, (struct datum){0}, 2, ast->span);
    field->args[0] = new_term(terms, TERM_LINE, (struct datum){0}, 0, ast->span);
    field->args[1] = new_literal(terms, datum_literal(ast->name.text), ast->span);
    return field;
}

struct term *term_compile(struct terms *terms, const struct ast *ast, struct error *error) {
    switch (ast->kind) {
    case AST_NUMBER:
        return new_literal(terms, datum_int(ast->number), ast->span);
    case AST_STRING:
        return new_literal(terms, datum_literal(ast->text), ast->span);
    case AST_APPLY:
        return compile_name(terms, ast, error);
    case AST_INDEX:
        return compile_args(terms, ast, TERM_INDEX, (struct datum){0}, error);
    case AST_AND:
    case AST_OR:
        return compile_args(terms, ast, ast->kind == AST_AND ? TERM_AND : TERM_OR,
                            (struct datum){0}, error);
    case AST_TUPLE:
        return compile_args(terms, ast, TERM_COLLECTION, datum_empty(DATUM_ARRAY), error);
    case AST_SET:
        return compile_args(terms, ast, TERM_COLLECTION, datum_empty(DATUM_SET), error);
    case AST_RECORD:
        return compile_args(terms, ast, TERM_COLLECTION, datum_empty(DATUM_OBJECT), error);
    default:
        return refuse(ast, error);
    }
}

bool term_result_holds(const struct datum *result) {
    return result->kind != DATUM_NULL && !term_result_is_missing(result) &&
           (result->kind != DATUM_BOOL || result->integer);
}

/* An array's first item is number 1, as in TLA+. A path counts as sought only if it is the first
 * to fail, so that one slip gives one warning. */
static struct datum look_up(struct term *term, const struct datum *whole, const struct datum *key) {
    const struct datum *part = NULL;
    if (key->kind == DATUM_STRING)
        part = datum_get(whole, key->string);
    else if (key->kind == DATUM_INT && whole->kind == DATUM_ARRAY && key->integer >= 1 &&
             key->integer <= whole->count)
        part = &whole->items[key->integer - 1];
    term->sought |= !term_result_is_missing(whole);
    term->found |= part != NULL;
    return part ? *part : datum_empty(DATUM_ANY);
}

static bool scale(const struct term *term, const struct datum *number, struct datum *result,
                  struct error *error) {
    struct text spelling = {0};
    if (number->kind == DATUM_STRING)
        text_append(&spelling, number->string, number->count);
    else
        json_write(&spelling, number);
    int power = (int)term->literal.integer;
    *result = datum_int(0);
    enum numeral_fit fit = numeral_read(spelling.bytes, spelling.length, power, &result->integer);
    bool fits = fit == NUMERAL_EXACT || (fit == NUMERAL_FRACTION && power);
    if (!fits)
        error_set(error, "%.64s is %s", spelling.bytes,
                  fit == NUMERAL_TOO_WIDE ? "too large: is the unit right?"
                  : power                 ? "not a number"
                                          : "not an integer");
    text_free(&spelling);
    return fits;
}

/* RFC 3339 text counts as its nanoseconds, so that a duration can be taken from a time. */
static bool read_operand(const struct datum *operand, int64_t *integer, struct error *error) {
    if (operand->kind == DATUM_STRING)
        return timestamp_parse(operand->string, operand->count, integer, error);
    *integer = operand->integer;
    return operand->kind == DATUM_INT ||
           error_fail(error, "expected an integer or a time, not %s", json_kind_name(operand));
}

static bool add(const struct term *term, const struct datum *args, struct datum *result,
                struct error *error) {
    int64_t left = 0, right;
    *result = datum_int(0);
    if ((term->count == 2 && !read_operand(&args[0], &left, error)) ||
        !read_operand(&args[term->count - 1], &right, error))
        return false;
    bool overflow = term->kind == TERM_PLUS ? __builtin_add_overflow(left, right, &result->integer)
                                            : __builtin_sub_overflow(left, right, &result->integer);
    return !overflow || error_fail(error, "the result does not fit a 64-bit integer");
}

static bool compute(const struct term *term, const struct datum *args, struct datum *result,
                    struct error *error) {
    *result = datum_empty(DATUM_ANY);
    for (size_t i = 0; i < term->count; i++)
        if (args[i].kind == DATUM_NULL || term_result_is_missing(&args[i]))
            return true;
    if (term->kind == TERM_SCALE ? scale(term, args, result, error)
                                 : add(term, args, result, error))
        return true;
    struct text source = {0};
    span_quote(&source, term->span);
    error_prefix(error, "%s: ", text_string(&source));
    text_free(&source);
    return false;
}

static bool same(const struct datum *a, const struct datum *b) {
    return a->kind != DATUM_ANY && datum_identical(a, b);
}

static bool is_member(const struct datum *item, const struct datum *list) {
    for (size_t i = 0; !datum_has_pairs(list) && i < datum_item_count(list); i++)
        if (same(item, &list->items[i]))
            return true;
    return false;
}

static bool decide(const struct term *term, const struct datum *args) {
    size_t holding = 0;
    switch (term->kind) {
    case TERM_EQUAL:
    case TERM_DIFFER:
        return same(&args[0], &args[1]) == (term->kind == TERM_EQUAL);
    case TERM_IN:
    case TERM_NOT_IN:
        return is_member(&args[0], &args[1]) == (term->kind == TERM_IN);
    default:
        for (size_t i = 0; i < term->count; i++)
            holding += term_result_holds(&args[i]);
        return term->kind == TERM_AND ? holding == term->count
                                      : (holding > 0) == (term->kind == TERM_OR);
    }
}

bool term_evaluate(struct term *term, const struct subject *subject, struct datum *result,
                   struct error *error) {
    struct datum *args = arena_alloc(subject->arena, term->count * sizeof *args);
    for (size_t i = 0; i < term->count; i++)
        if (!term_evaluate(term->args[i], subject, &args[i], error))
            return false;
    *result = term->literal;
    switch (term->kind) {
    case TERM_LITERAL:
        break;
    case TERM_LINE:
    case TERM_PREFIX:
        *result = term->kind == TERM_LINE ? *subject->record : *subject->prefix;
        break;
    case TERM_INDEX:
        *result = look_up(term, &args[0], &args[1]);
        break;
    case TERM_COLLECTION:
        result->count = term->count >> datum_has_pairs(result);
        result->items = args;
        break;
    case TERM_SCALE:
    case TERM_PLUS:
    case TERM_MINUS:
        return compute(term, args, result, error);
    default:
        *result = datum_bool(decide(term, args));
    }
    return true;
}

struct datum terms_unused_paths(const struct terms *terms, struct arena *arena) {
    struct datum warnings = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < terms->paths.count; i++) {
        const struct term *path = terms->paths.items[i];
        if (!path->sought || path->found)
            continue;
        struct text words = {0};
        text_add(&words, "no line that counts has ");
        span_quote(&words, path->span);
        text_add(&words, ", which is asked for at ");
        span_print_place(&words, path->span);
        datum_push(arena, &warnings, datum_string(arena, words.bytes));
        text_free(&words);
    }
    return warnings;
}
