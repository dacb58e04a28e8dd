/* Resolves the forms of expression. Names and their arguments are left to names.c. */
#include "ir/loader.h"

static const struct ir *refuse(struct loader *loader, struct span span, const char *format,
                               va_list arguments) PRINTF_LIKE(3, 0);

static const struct ir *refuse(struct loader *loader, struct span span, const char *format,
                               va_list arguments) {
    struct text reason = {0};
    text_vprintf(&reason, format, arguments);
    const char *kept = arena_strdup(&loader->spec->arena, text_string(&reason));
    text_free(&reason);
    return ir_make(loader->spec, (struct ir){.kind = IR_UNSUPPORTED, .span = span, .reason = kept});
}

const struct ir *unsupported(struct loader *loader, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const struct ir *node = refuse(loader, span, format, arguments);
    va_end(arguments);
    return node;
}

const struct ir *mistake(struct loader *loader, struct span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const struct ir *node = refuse(loader, span, format, arguments);
    va_end(arguments);
    if (!loader->first_mistake)
        loader->first_mistake = node;
    return node;
}

static const struct ir *string_literal(struct loader *loader, struct span span, const char *text) {
    return ir_literal(loader->spec, span, value_string(text, strlen(text)));
}

static const struct ir *resolve_operands(struct loader *loader, const struct scope *scope,
                                         enum ir_kind kind, const struct ast *syntax) {
    ir_list operands = {0};
    for (size_t i = 0; i < syntax->args.count; i++) {
        if (syntax->names.count) {
            struct ast_name field = syntax->names.items[i];
            vector_push(&operands, string_literal(loader, field.span, field.text));
        }
        vector_push(&operands, resolve(loader, scope, syntax->args.items[i]));
    }
    const struct ir *node =
        ir_node(loader->spec, kind, syntax->span, operands.items, operands.count);
    vector_free(&operands);
    return node;
}

static const struct ir *resolve_record(struct loader *loader, const struct scope *scope,
                                       enum ir_kind kind, const struct ast *syntax) {
    const struct ast_name *fields = syntax->names.items;
    for (size_t i = 0; i < syntax->names.count; i++)
        for (size_t j = 0; j < i; j++)
            if (!strcmp(fields[i].text, fields[j].text))
                return mistake(loader, fields[i].span, "the field %s is given twice",
                               fields[i].text);
    return resolve_operands(loader, scope, kind, syntax);
}

/* One clause of an EXCEPT, from this step of its path on. */
static const struct ir *resolve_update(struct loader *loader, const struct scope *scope,
                                       struct span span, const struct ir *function,
                                       const struct ast_update *update, size_t step) {
    struct spec *spec = loader->spec;
    const struct ir_binder *old = ir_new_binder(spec, "@", span);
    const struct ir *operands[] = {function, resolve(loader, scope, update->path.items[step]),
                                   NULL};
    if (step + 1 < update->path.count)
        operands[2] =
            resolve_update(loader, scope, span, ir_bound(spec, span, old), update, step + 1);
    else
        operands[2] = resolve(loader, scope_bind(loader, scope, old), update->value);
    return ir_make(spec, (struct ir){IR_EXCEPT, 3, operands, span, .binder = old});
}

static const struct ir *resolve_except(struct loader *loader, const struct scope *scope,
                                       const struct ast *syntax) {
    size_t steps = 0;
    for (size_t i = 0; i < syntax->updates.count; i++)
        steps += syntax->updates.items[i].path.count;
    if (steps > AST_MAX_DEPTH)
        return unsupported(loader, syntax->span, "this EXCEPT has too many clauses");
    const struct ir *function = resolve(loader, scope, syntax->args.items[0]);
    for (size_t i = 0; i < syntax->updates.count; i++)
        function =
            resolve_update(loader, scope, syntax->span, function, &syntax->updates.items[i], 0);
    return function;
}

static const struct ir *resolve_at(struct loader *loader, const struct scope *scope,
                                   struct span span) {
    const struct symbol *symbol = scope_find(scope, "@");
    if (!symbol)
        return mistake(loader, span, "@ has a meaning only in the new value of an EXCEPT");
    return ir_bound(loader->spec, span, symbol->expression->binder);
}

static const struct ir *resolve_let(struct loader *loader, const struct scope *scope,
                                    const struct ast *syntax) {
    struct error *error = must_alloc(sizeof *error);
    const struct scope *inner = scope_add_let(loader, scope, syntax->units, error);
    const struct ir *body = inner ? resolve(loader, inner, syntax->args.items[0])
                                  : mistake(loader, syntax->span, "%s", error->message);
    free(error);
    for (; inner && inner != scope; inner = inner->outer)
        if (inner->symbol->kind == SYMBOL_DEFINITION)
            body =
                ir_let(loader->spec, syntax->span, symbol_definition(loader, inner->symbol), body);
    return body;
}

/* For the forms whose operands carry over one for one. */
static enum ir_kind plain_kind(enum ast_kind kind) {
    static const enum ir_kind kinds[] = {
        [AST_AND] = IR_AND,
        [AST_OR] = IR_OR,
        [AST_PRODUCT] = IR_PRODUCT,
        [AST_IF] = IR_IF,
        [AST_CASE] = IR_CASE,
        [AST_SET] = IR_SET,
        [AST_TUPLE] = IR_TUPLE,
        [AST_FUNCTION_SET] = IR_FUNCTION_SET,
        [AST_INDEX] = IR_APPLY,
        [AST_BOX_ACTION] = IR_BOX_ACTION,
        [AST_ANGLE_ACTION] = IR_ANGLE_ACTION,
        [AST_WEAK_FAIR] = IR_WEAK_FAIR,
        [AST_STRONG_FAIR] = IR_STRONG_FAIR,
        [AST_FORALL] = IR_FORALL,
        [AST_EXISTS] = IR_EXISTS,
        [AST_CHOOSE] = IR_CHOOSE,
        [AST_SET_FILTER] = IR_SET_FILTER,
        [AST_SET_MAP] = IR_SET_MAP,
        [AST_FUNCTION] = IR_FUNCTION,
    };
    return kinds[kind];
}

static const struct ir *resolve_form(struct loader *loader, const struct scope *scope,
                                     const struct ast *syntax) {
    struct span span = syntax->span;
    switch (syntax->kind) {
    case AST_NUMBER:
        return ir_literal(loader->spec, span, value_int(syntax->number));
    case AST_BAD_NUMBER:
        return unsupported(loader, span, "only integers of up to 64 bits are supported");
    case AST_STRING:
        return string_literal(loader, span, syntax->text);
    case AST_APPLY:
        return resolve_name(loader, scope, syntax);
    case AST_SUBEXPRESSION:
        return resolve_subexpression(loader, scope, syntax);
    case AST_STEP_NAME:
        return mistake(loader, span, "a step of a proof can be named only within that proof");
    case AST_AT:
        return resolve_at(loader, scope, span);
    case AST_LET:
        return resolve_let(loader, scope, syntax);
    case AST_LAMBDA:
        return mistake(loader, span, "a LAMBDA can only be the argument of an operator");
    case AST_LABEL:
        return resolve(loader, scope, syntax->args.items[0]);
    case AST_TEMPORAL_FORALL:
    case AST_TEMPORAL_EXISTS:
        return unsupported(loader, span, "temporal quantifiers (\\AA and \\EE) are not supported");
    case AST_FORALL:
    case AST_EXISTS:
    case AST_CHOOSE:
    case AST_SET_FILTER:
    case AST_SET_MAP:
    case AST_FUNCTION:
        return resolve_binding(loader, scope, plain_kind(syntax->kind), span, syntax->bounds,
                               syntax->args.items[0]);
    case AST_RECORD:
        return resolve_record(loader, scope, IR_RECORD, syntax);
    case AST_RECORD_SET:
        return resolve_record(loader, scope, IR_RECORD_SET, syntax);
    case AST_EXCEPT:
        return resolve_except(loader, scope, syntax);
    default:
        return resolve_operands(loader, scope, plain_kind(syntax->kind), syntax);
    }
}

const struct ir *resolve(struct loader *loader, const struct scope *scope,
                         const struct ast *syntax) {
    if (loader->depth == MAX_HEIGHT)
        return unsupported(loader, syntax->span, "definitions are nested too deeply here");
    loader->depth++;
    const struct ir *node = resolve_form(loader, scope, syntax);
    loader->depth--;
    return node;
}
