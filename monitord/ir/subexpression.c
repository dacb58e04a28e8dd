/* Resolves a name for a part of a definition: Op!2, Op(a)!<<, Op!(x), Op!label, Theorem!: */
#include "ir/loader.h"

/* A piece of syntax and the names that it sees. It has no syntax if it was refused. */
struct part {
    const struct ast *syntax;
    const struct scope *scope;
    const struct ir *refusal;
    struct reference reference; /* to the definition that it is a part of */
};

static struct part no_such_part(struct loader *loader, const struct ast *selector) {
    return (struct part){.refusal = unsupported(loader, selector->span,
                                                "this name for a subexpression is not supported")};
}

static const struct scope *give_names(struct loader *loader, const struct scope *inner,
                                      ast_names names, const struct scope *outer,
                                      const struct ast *const *arguments) {
    for (size_t i = 0; i < names.count; i++)
        inner = scope_alias(loader, inner, names.items[i],
                            resolve_argument(loader, outer, arguments[i], names.items[i].arity));
    return inner;
}

static struct part whole_body(struct loader *loader, const struct scope *scope,
                              const struct ast *syntax, struct reference found) {
    const struct symbol *symbol = found.symbol;
    if (symbol->kind != SYMBOL_DEFINITION || !symbol->unit || !symbol->unit->body ||
        symbol->unit->kind == UNIT_FUNCTION || syntax->args.count != symbol->name.arity)
        return no_such_part(loader, syntax);
    return (struct part){
        symbol->unit->body,
        give_names(loader, symbol->scope, symbol->unit->names, scope, syntax->args.items),
        .reference = found};
}

static struct part bound_body(struct loader *loader, const struct scope *scope,
                              const struct ast *selector, struct part part) {
    size_t used = 0;
    for (size_t i = 0; i < part.syntax->bounds.count; i++) {
        ast_names names = part.syntax->bounds.items[i].names;
        if (used + names.count > selector->args.count)
            return no_such_part(loader, selector);
        part.scope = give_names(loader, part.scope, names, scope, selector->args.items + used);
        used += names.count;
    }
    if (!used || used != selector->args.count)
        return no_such_part(loader, selector);
    part.syntax = part.syntax->args.items[0];
    return part;
}

/* A label beneath a binder or a LET is not found. */
static const struct ast *find_label(const struct ast *syntax, const char *label) {
    if (syntax->kind == AST_LABEL)
        return strcmp(syntax->name.text, label) ? NULL : syntax->args.items[0];
    if (syntax->bounds.count || syntax->kind == AST_LET || syntax->kind == AST_LAMBDA)
        return NULL;
    const struct ast *found = NULL;
    for (size_t i = 0; i < syntax->args.count && !found; i++)
        found = find_label(syntax->args.items[i], label);
    return found;
}

static const struct ast *find_operand(const struct ast *syntax, const char *selector) {
    size_t position = strtoul(selector, NULL, 10);
    if (!strcmp(selector, "<<"))
        position = 1;
    else if (!strcmp(selector, ">>"))
        position = syntax->args.count;
    if (syntax->bounds.count)
        return position - 1 < syntax->bounds.count ? syntax->bounds.items[position - 1].set : NULL;
    bool counts_plainly = !syntax->names.count && !syntax->updates.count && !syntax->units.count &&
                          syntax->kind != AST_CASE;
    return counts_plainly && position - 1 < syntax->args.count ? syntax->args.items[position - 1]
                                                               : NULL;
}

static struct part select_part(struct loader *loader, const struct scope *scope,
                               const struct ast *selector) {
    if (selector->kind == AST_APPLY) {
        struct reference found = find_reference(loader, scope, selector);
        if (found.symbol)
            return whole_body(loader, scope, selector, found);
        if (found.refusal)
            return (struct part){.refusal = found.refusal};
    }
    if (!selector->qualifier)
        return no_such_part(loader, selector);
    struct part part = select_part(loader, scope, selector->qualifier);
    if (!part.syntax || (selector->kind == AST_SUBEXPRESSION && !strcmp(selector->text, ":")))
        return part;
    if (selector->kind == AST_APPLY) {
        part.syntax = find_label(part.syntax, selector->name.text);
    } else {
        while (part.syntax->kind == AST_LABEL)
            part.syntax = part.syntax->args.items[0];
        if (!selector->text[0])
            return bound_body(loader, scope, selector, part);
        part.syntax = find_operand(part.syntax, selector->text);
    }
    return part.syntax ? part : no_such_part(loader, selector);
}

const struct ir *resolve_subexpression(struct loader *loader, const struct scope *scope,
                                       const struct ast *syntax) {
    struct part part = select_part(loader, scope, syntax);
    if (!part.syntax)
        return part.refusal;
    const struct ir *node = resolve(loader, part.scope, part.syntax);
    for (const struct given *given = part.reference.given; given; given = given->next)
        node = ir_substitute(loader->spec, node, &given->parameter, &given->argument, 1);
    return node;
}
