/* Resolves a name with its arguments: Op(a), I(x)!J!Op(a), and an operator that is passed. */
#include "ir/loader.h"

const struct ir *unknown_name(struct loader *loader, const struct scope *scope,
                              struct ast_name name) {
    static const char *const numbers[] = {"Naturals", "Integers"};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        for (const struct primitive *at = module_primitives(numbers[i]); at->name; at++)
            if (!strcmp(at->name, name.text))
                return mistake(loader, name.span, "%s is not defined; it needs EXTENDS %s",
                               at->kind == IR_NEGATE ? "unary -" : name.text, numbers[i]);
    for (size_t i = 0; i < loader->library->count; i++) {
        const struct library_module *module = loader->library->modules[i];
        for (size_t j = 0; j < module->native_count; j++)
            if (!strcmp(module->natives[j].name, name.text))
                return mistake(loader, name.span, "%s is not defined; it needs EXTENDS %s",
                               name.text, module->name);
    }
    const char *nearest = scope_nearest(scope, name.text);
    if (nearest)
        return mistake(loader, name.span, "%s is not defined; did you mean %s?", name.text,
                       nearest);
    return mistake(loader, name.span, "%s is not defined", name.text);
}

static const struct ir *wrong_count(struct loader *loader, struct span span,
                                    const struct symbol *symbol, size_t given) {
    return mistake(loader, span, "%s takes %u argument%s, not %zu", symbol->name.text,
                   symbol->name.arity, symbol->name.arity == 1 ? "" : "s", given);
}

/* Makes the instance's own parameters stand for the arguments in I(arguments). */
static void give_instance_arguments(struct loader *loader, const struct scope *scope,
                                    const struct ast *syntax, struct reference *reference) {
    const struct instance *instance = reference->symbol->instance;
    const struct ir_binder *const *own =
        instance->parameters + instance->parameter_count - syntax->args.count;
    for (size_t i = 0; i < syntax->args.count; i++) {
        struct given given = {own[i],
                              resolve_argument(loader, scope, syntax->args.items[i], own[i]->arity),
                              reference->given};
        reference->given = arena_copy(&loader->spec->arena, &given, sizeof given);
    }
}

struct reference find_reference(struct loader *loader, const struct scope *scope,
                                const struct ast *syntax) {
    struct reference found = {0};
    const struct ast *qualifier = syntax->qualifier;
    if (!qualifier) {
        found.symbol = scope_find(scope, syntax->name.text);
        found.refusal = found.symbol ? NULL : unknown_name(loader, scope, syntax->name);
        return found;
    }
    if (qualifier->kind != AST_APPLY)
        return found;
    found = find_reference(loader, scope, qualifier);
    if (!found.symbol || found.symbol->kind != SYMBOL_INSTANCE)
        return (struct reference){.refusal = found.refusal};
    if (qualifier->args.count != found.symbol->name.arity)
        return (struct reference){
            .refusal = wrong_count(loader, qualifier->span, found.symbol, qualifier->args.count)};
    give_instance_arguments(loader, scope, qualifier, &found);
    const struct instance *instance = found.symbol->instance;
    found.is_qualified = true;
    found.symbol = instance_find(instance, syntax->name.text);
    if (!found.symbol)
        found.refusal = unknown_name(loader, instance->scope, syntax->name);
    return found;
}

/* What the reference gives for a parameter of an instance; within it, that is the parameter. */
static const struct ir *instance_argument(struct loader *loader, const struct reference *reference,
                                          const struct ir_binder *parameter, struct span span) {
    for (const struct given *given = reference->given; given; given = given->next)
        if (given->parameter == parameter)
            return given->argument;
    return ir_bound(loader->spec, span, parameter);
}

static const struct ir *at_span(struct loader *loader, const struct ir *node, struct span span) {
    struct ir copy = *node;
    copy.span = span;
    return node->kind == IR_UNSUPPORTED ? node : ir_make(loader->spec, copy);
}

/* `x <- y` leaves no trace, so that x' = e is seen to give a value to y. */
static bool is_mere_name(const struct ir_definition *definition) {
    const struct ir *body = definition->body;
    return body && !body->count && body->kind != IR_BOUND && !body->summary.free_count &&
           definition->arity == definition->instance_arity;
}

static const struct ir *apply_definition(struct loader *loader, const struct reference *reference,
                                         struct span span, const struct ir *const *arguments) {
    const struct ir_definition *callee = symbol_definition(loader, reference->symbol);
    if (reference->symbol->kind == SYMBOL_SUBSTITUTED && is_mere_name(callee))
        return at_span(loader, callee->body, span);
    ir_list all = {0};
    for (uint32_t i = 0; i < callee->arity; i++)
        vector_push(&all, i < callee->instance_arity
                              ? instance_argument(loader, reference, callee->parameters[i], span)
                              : arguments[i - callee->instance_arity]);
    const struct ir *call = ir_call(loader->spec, span, callee, all.items);
    vector_free(&all);
    return call;
}

static const struct ir *apply_expression(struct loader *loader, const struct symbol *symbol,
                                         struct span span, const struct ir *const *arguments) {
    const struct ir *expression = symbol->expression;
    if (!symbol->name.arity || expression->kind == IR_UNSUPPORTED)
        return at_span(loader, expression, span);
    if (expression->kind == IR_OPERATOR)
        return ir_call(loader->spec, span, expression->definition, arguments);
    return ir_make(loader->spec, (struct ir){IR_CALL_PARAMETER, symbol->name.arity, arguments, span,
                                             .binder = expression->binder});
}

static const struct ir *apply_reference(struct loader *loader, const struct reference *reference,
                                        struct span span, const struct ir *const *arguments) {
    const struct symbol *symbol = reference->symbol;
    const char *name = symbol->name.text;
    const struct ir_definition *replacement =
        override_find(loader, symbol, span.source, reference->is_qualified);
    if (replacement)
        return ir_call(loader->spec, span, replacement, arguments);
    switch (symbol->kind) {
    case SYMBOL_EXPRESSION:
        return apply_expression(loader, symbol, span, arguments);
    case SYMBOL_PRIMITIVE:
        if (symbol->primitive->kind == IR_UNSUPPORTED)
            return unsupported(loader, span, "real numbers (%s) are not supported", name);
        return ir_node(loader->spec, symbol->primitive->kind, span, arguments, symbol->name.arity);
    case SYMBOL_NATIVE:
        if (!symbol->native->apply)
            return unsupported(loader, span, "the operator %s is not supported", name);
        return ir_make(loader->spec, (struct ir){IR_NATIVE, symbol->name.arity, arguments, span,
                                                 .native = symbol->native});
    case SYMBOL_INSTANCE:
        return mistake(loader, span, "%s is an instance; name one of its definitions, as in %s!Op",
                       name, name);
    default:
        return apply_definition(loader, reference, span, arguments);
    }
}

const struct ir *apply_symbol(struct loader *loader, struct symbol *symbol, bool is_qualified,
                              struct span span, const struct ir *const *arguments) {
    struct reference reference = {.symbol = symbol, .is_qualified = is_qualified};
    return apply_reference(loader, &reference, span, arguments);
}

const struct ir *resolve_name(struct loader *loader, const struct scope *scope,
                              const struct ast *syntax) {
    struct reference found = find_reference(loader, scope, syntax);
    if (!found.symbol)
        return found.refusal ? found.refusal : resolve_subexpression(loader, scope, syntax);
    if (syntax->args.count != found.symbol->name.arity)
        return wrong_count(loader, syntax->span, found.symbol, syntax->args.count);
    const struct ir **arguments =
        arena_alloc(&loader->spec->arena, syntax->args.count * sizeof *arguments);
    for (size_t i = 0; i < syntax->args.count; i++)
        arguments[i] = resolve_argument(loader, scope, syntax->args.items[i],
                                        symbol_parameter_arity(found.symbol, i));
    return apply_reference(loader, &found, syntax->span, arguments);
}

static const struct ir *pass_definition(struct loader *loader, struct span span,
                                        const struct ir_definition *definition) {
    return ir_make(loader->spec,
                   (struct ir){.kind = IR_OPERATOR, .span = span, .definition = definition});
}

static const struct ir *pass_lambda(struct loader *loader, const struct scope *scope,
                                    const struct ast *syntax) {
    struct ast_unit unit = {
        .kind = UNIT_OPERATOR, .names = syntax->names, .body = syntax->args.items[0]};
    struct symbol symbol = {.kind = SYMBOL_DEFINITION,
                            .name = {"LAMBDA", syntax->span, syntax->names.count},
                            .is_let = true,
                            .home = scope->home,
                            .scope = scope,
                            .unit = &unit};
    return pass_definition(loader, syntax->span, symbol_definition(loader, &symbol));
}

/* What is not a plain definition is passed as a LAMBDA that applies it. */
static const struct ir *pass_reference(struct loader *loader, const struct reference *reference,
                                       struct span span) {
    struct symbol *symbol = reference->symbol;
    if (symbol->kind == SYMBOL_EXPRESSION)
        return at_span(loader, symbol->expression, span);
    if (symbol->kind == SYMBOL_DEFINITION && !symbol->home->parameter_count &&
        !override_find(loader, symbol, span.source, reference->is_qualified))
        return pass_definition(loader, span, symbol_definition(loader, symbol));
    struct ir_definition *lambda = definition_open_like(loader, symbol, 0);
    lambda->is_local = true;
    lambda->span = span;
    definition_close(
        loader->spec, lambda,
        apply_reference(loader, reference, span, definition_arguments(loader, lambda)));
    return pass_definition(loader, span, lambda);
}

static bool takes_only_values(const struct symbol *symbol, uint32_t count) {
    for (uint32_t i = 0; i < symbol->name.arity; i++)
        if (symbol_parameter_arity(symbol, i))
            return false;
    return symbol->name.arity == count;
}

const struct ir *resolve_argument(struct loader *loader, const struct scope *scope,
                                  const struct ast *syntax, uint32_t arity) {
    if (!arity)
        return resolve(loader, scope, syntax);
    if (syntax->kind == AST_LAMBDA && syntax->names.count == arity)
        return pass_lambda(loader, scope, syntax);
    if (syntax->kind == AST_APPLY && !syntax->args.count) {
        struct reference found = find_reference(loader, scope, syntax);
        if (found.refusal)
            return found.refusal;
        if (found.symbol && takes_only_values(found.symbol, arity))
            return pass_reference(loader, &found, syntax->span);
    }
    return mistake(loader, syntax->span, "an operator of %u argument%s is expected here", arity,
                   arity == 1 ? "" : "s");
}

struct symbol *find_path(struct loader *loader, const char *path) {
    char *names = must_strdup(path);
    const struct instance *instance = NULL;
    struct symbol *symbol = NULL;
    for (char *name = names; name;) {
        char *bang = name[0] && name[0] != '!' ? strchr(name, '!') : NULL;
        if (bang)
            *bang = '\0';
        symbol = instance ? instance_find(instance, name) : scope_find(loader->root.scope, name);
        if (bang && symbol && symbol->kind != SYMBOL_INSTANCE)
            symbol = NULL;
        instance = bang && symbol ? symbol->instance : NULL;
        name = instance ? bang + 1 : NULL;
    }
    free(names);
    return symbol;
}
