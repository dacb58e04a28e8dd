#include "trace/selector.h"

#include "trace/timestamp.h"
#include "json/json.h"
#include "json/numeral.h"
#include "json/utf8.h"

enum selector_kind {
    SELECTOR_LITERAL,
    SELECTOR_LINE,
    SELECTOR_PREFIX,
    SELECTOR_INDEX,
    SELECTOR_COLLECTION, /* `literal` has its kind */
    SELECTOR_SCALE,      /* `literal` is the power of ten */
    SELECTOR_PLUS,
    SELECTOR_MINUS,
    SELECTOR_EQUAL,
    SELECTOR_DIFFER,
    SELECTOR_IN,
    SELECTOR_NOT_IN,
    SELECTOR_NOT,
    SELECTOR_AND,
    SELECTOR_OR,
};

struct selector {
    enum selector_kind kind;
    struct datum literal;
    struct selector **args;
    size_t count;
    struct span span;
    bool sought, found; /* of a path */
};

static const struct builtin {
    const char *name;
    size_t arity;
    enum selector_kind kind;
    struct datum literal;
} builtins[] = {
    {"TRUE", 0, SELECTOR_LITERAL, {.kind = DATUM_BOOL, .integer = true}},
    {"FALSE", 0, SELECTOR_LITERAL, {.kind = DATUM_BOOL}},
    {"Line", 0, SELECTOR_LINE, {0}},
    {"Prefix", 0, SELECTOR_PREFIX, {0}},
    {"Seconds", 1, SELECTOR_SCALE, {.integer = 9}},
    {"Millis", 1, SELECTOR_SCALE, {.integer = 6}},
    {"Micros", 1, SELECTOR_SCALE, {.integer = 3}},
    {"Integer", 1, SELECTOR_SCALE, {.integer = 0}},
    {"+", 2, SELECTOR_PLUS, {0}},
    {"-", 2, SELECTOR_MINUS, {0}},
    {"-.", 1, SELECTOR_MINUS, {0}},
    {"=", 2, SELECTOR_EQUAL, {0}},
    {"/=", 2, SELECTOR_DIFFER, {0}},
    {"\\in", 2, SELECTOR_IN, {0}},
    {"\\notin", 2, SELECTOR_NOT_IN, {0}},
    {"~", 1, SELECTOR_NOT, {0}},
};

void selectors_free(struct selectors *selectors) {
    arena_free(&selectors->arena);
    vector_free(&selectors->paths);
}

static struct selector *new_selector(struct selectors *selectors, enum selector_kind kind,
                                     struct datum literal, size_t count, struct span span) {
    struct selector *selector = arena_alloc(&selectors->arena, sizeof *selector);
    *selector = (struct selector){.kind = kind, .literal = literal, .count = count, .span = span};
    selector->args = arena_alloc(&selectors->arena, count * sizeof *selector->args);
    if (kind == SELECTOR_INDEX)
        vector_push(&selectors->paths, selector);
    return selector;
}

static struct selector *new_literal(struct selectors *selectors, struct datum literal,
                                    struct span span) {
    return new_selector(selectors, SELECTOR_LITERAL, literal, 0, span);
}

/* A record's names stand before its values. */
static struct selector *compile_args(struct selectors *selectors, const struct ast *ast,
                                     enum selector_kind kind, struct datum literal,
                                     struct error *error) {
    size_t stride = ast->kind == AST_RECORD ? 2 : 1;
    struct selector *selector =
        new_selector(selectors, kind, literal, stride * ast->args.count, ast->span);
    for (size_t i = 0; i < ast->args.count; i++) {
        if (stride == 2)
            selector->args[2 * i] =
                new_literal(selectors, datum_literal(ast->names.items[i].text), ast->span);
        if (!(selector->args[stride * i + stride - 1] =
                  selector_compile(selectors, ast->args.items[i], error)))
            return NULL;
    }
    return selector;
}

static struct selector *refuse(const struct ast *ast, struct error *error) {
    span_error(error, ast->span,
               "a LOG statement cannot compute this; it has fields, literals, tuples, sets, "
               "records, comparisons, + and -, Seconds, Millis, Micros and Integer");
    return NULL;
}

static struct selector *compile_name(struct selectors *selectors, const struct ast *ast,
                                     struct error *error) {
    if (ast->qualifier)
        return refuse(ast, error);
    for (const struct builtin *known = builtins; known < builtins + COUNT_OF(builtins); known++)
        if (known->arity == ast->args.count && strcmp(known->name, ast->name.text) == 0)
            return compile_args(selectors, ast, known->kind, known->literal, error);
    if (ast->args.count)
        return refuse(ast, error);
    struct selector *field =
        new_selector(selectors, SELECTOR_INDEX, (struct datum){0}, 2, ast->span);
    field->args[0] = new_selector(selectors, SELECTOR_LINE, (struct datum){0}, 0, ast->span);
    field->args[1] = new_literal(selectors, datum_literal(ast->name.text), ast->span);
    return field;
}

struct selector *selector_compile(struct selectors *selectors, const struct ast *ast,
                                  struct error *error) {
    switch (ast->kind) {
    case AST_NUMBER:
        return new_literal(selectors, datum_int(ast->number), ast->span);
    case AST_STRING:
        return new_literal(selectors, datum_literal(ast->text), ast->span);
    case AST_APPLY:
        return compile_name(selectors, ast, error);
    case AST_INDEX:
        return compile_args(selectors, ast, SELECTOR_INDEX, (struct datum){0}, error);
    case AST_AND:
    case AST_OR:
        return compile_args(selectors, ast, ast->kind == AST_AND ? SELECTOR_AND : SELECTOR_OR,
                            (struct datum){0}, error);
    case AST_TUPLE:
        return compile_args(selectors, ast, SELECTOR_COLLECTION, datum_empty(DATUM_ARRAY), error);
    case AST_SET:
        return compile_args(selectors, ast, SELECTOR_COLLECTION, datum_empty(DATUM_SET), error);
    case AST_RECORD:
        return compile_args(selectors, ast, SELECTOR_COLLECTION, datum_empty(DATUM_OBJECT), error);
    default:
        return refuse(ast, error);
    }
}

bool selector_result_holds(const struct datum *result) {
    return result->kind != DATUM_NULL && !selector_result_is_missing(result) &&
           (result->kind != DATUM_BOOL || result->integer);
}

/* An array's first item is number 1, as in TLA+. A path counts as sought only if it is the first
 * to fail, so that one slip gives one warning. */
static struct datum look_up(struct selector *selector, const struct datum *whole,
                            const struct datum *key) {
    const struct datum *part = NULL;
    if (key->kind == DATUM_STRING)
        part = datum_get(whole, key->string);
    else if (key->kind == DATUM_INT && whole->kind == DATUM_ARRAY && key->integer >= 1 &&
             key->integer <= whole->count)
        part = &whole->items[key->integer - 1];
    selector->sought |= !selector_result_is_missing(whole);
    selector->found |= part != NULL;
    return part ? *part : datum_empty(DATUM_ANY);
}

static bool scale(const struct selector *selector, const struct datum *number, struct datum *result,
                  struct error *error) {
    struct text spelling = {0};
    if (number->kind == DATUM_STRING)
        text_append(&spelling, number->string, number->count);
    else
        json_write(&spelling, number);
    int power = (int)selector->literal.integer;
    *result = datum_int(0);
    enum numeral_fit fit = numeral_read(spelling.bytes, spelling.length, power, &result->integer);
    bool fits = fit == NUMERAL_EXACT || (fit == NUMERAL_FRACTION && power);
    if (!fits)
        error_set(error, "%.*s is %s", utf8_fit(spelling.bytes, 64), spelling.bytes,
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

static bool add(const struct selector *selector, const struct datum *args, struct datum *result,
                struct error *error) {
    int64_t left = 0, right;
    *result = datum_int(0);
    if ((selector->count == 2 && !read_operand(&args[0], &left, error)) ||
        !read_operand(&args[selector->count - 1], &right, error))
        return false;
    bool overflow = selector->kind == SELECTOR_PLUS
                        ? __builtin_add_overflow(left, right, &result->integer)
                        : __builtin_sub_overflow(left, right, &result->integer);
    return !overflow || error_fail(error, "the result does not fit a 64-bit integer");
}

static bool compute(const struct selector *selector, const struct datum *args, struct datum *result,
                    struct error *error) {
    *result = datum_empty(DATUM_ANY);
    for (size_t i = 0; i < selector->count; i++)
        if (args[i].kind == DATUM_NULL || selector_result_is_missing(&args[i]))
            return true;
    if (selector->kind == SELECTOR_SCALE ? scale(selector, args, result, error)
                                         : add(selector, args, result, error))
        return true;
    struct text source = {0};
    span_quote(&source, selector->span);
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

static bool decide(const struct selector *selector, const struct datum *args) {
    size_t holding = 0;
    switch (selector->kind) {
    case SELECTOR_EQUAL:
    case SELECTOR_DIFFER:
        return same(&args[0], &args[1]) == (selector->kind == SELECTOR_EQUAL);
    case SELECTOR_IN:
    case SELECTOR_NOT_IN:
        return is_member(&args[0], &args[1]) == (selector->kind == SELECTOR_IN);
    default:
        for (size_t i = 0; i < selector->count; i++)
            holding += selector_result_holds(&args[i]);
        return selector->kind == SELECTOR_AND ? holding == selector->count
                                              : (holding > 0) == (selector->kind == SELECTOR_OR);
    }
}

bool selector_evaluate(struct selector *selector, const struct subject *subject,
                       struct datum *result, struct error *error) {
    struct datum *args = arena_alloc(subject->arena, selector->count * sizeof *args);
    for (size_t i = 0; i < selector->count; i++)
        if (!selector_evaluate(selector->args[i], subject, &args[i], error))
            return false;
    *result = selector->literal;
    switch (selector->kind) {
    case SELECTOR_LITERAL:
        break;
    case SELECTOR_LINE:
    case SELECTOR_PREFIX:
        *result = selector->kind == SELECTOR_LINE ? *subject->record : *subject->prefix;
        break;
    case SELECTOR_INDEX:
        *result = look_up(selector, &args[0], &args[1]);
        break;
    case SELECTOR_COLLECTION:
        result->count = selector->count >> datum_has_pairs(result);
        result->items = args;
        break;
    case SELECTOR_SCALE:
    case SELECTOR_PLUS:
    case SELECTOR_MINUS:
        return compute(selector, args, result, error);
    default:
        *result = datum_bool(decide(selector, args));
    }
    return true;
}

bool selector_is_named_in(const struct selector *selector, const char *text) {
    if (!selector)
        return false;
    if (selector->kind == SELECTOR_INDEX && selector->args[1]->literal.kind == DATUM_STRING) {
        struct text quoted = {0};
        text_printf(&quoted, "\"%s\"", selector->args[1]->literal.string);
        bool named = strstr(text, quoted.bytes);
        text_free(&quoted);
        return named;
    }
    for (size_t i = 0; i < selector->count; i++)
        if (selector_is_named_in(selector->args[i], text))
            return true;
    return false;
}

struct datum selectors_unused_paths(const struct selectors *selectors, struct arena *arena) {
    struct datum warnings = datum_empty(DATUM_ARRAY);
    for (size_t i = 0; i < selectors->paths.count; i++) {
        const struct selector *path = selectors->paths.items[i];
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
