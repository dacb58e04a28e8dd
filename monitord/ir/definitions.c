/* Gives a symbol its definition, the first time that it is asked for. */
#include "ir/loader.h"

static bool has_written_parameters(const struct symbol *symbol) {
    return symbol->kind == SYMBOL_DEFINITION && symbol->unit;
}

uint32_t symbol_parameter_arity(const struct symbol *symbol, size_t index) {
    if (symbol->kind == SYMBOL_NATIVE) {
        char letter = symbol->native->signature[index];
        return letter == 'L' ? 0 : letter - '0';
    }
    return has_written_parameters(symbol) ? symbol->unit->names.items[index].arity : 0;
}

static struct ast_name parameter_name(struct loader *loader, const struct symbol *symbol,
                                      uint32_t index) {
    if (has_written_parameters(symbol))
        return symbol->unit->names.items[index];
    return (struct ast_name){arena_printf(&loader->spec->arena, "argument%u", index + 1),
                             symbol->name.span, symbol_parameter_arity(symbol, index)};
}

struct ir_definition *definition_open_like(struct loader *loader, const struct symbol *symbol,
                                           uint32_t leading) {
    struct spec *spec = loader->spec;
    uint32_t arity = leading + symbol->name.arity;
    const struct ir_binder **parameters = arena_alloc(&spec->arena, arity * sizeof *parameters);
    for (uint32_t i = 0; i < arity; i++)
        parameters[i] = i < leading ? symbol->home->parameters[i]
                                    : binder_new(spec, parameter_name(loader, symbol, i - leading));
    const char *prefix = symbol->is_let ? "" : symbol->home->prefix;
    return definition_open(
        spec, (struct ir_definition){
                  .name = arena_printf(&spec->arena, "%s%s", prefix, symbol->name.text),
                  .span = symbol->name.span,
                  .arity = arity,
                  .instance_arity = leading,
                  .parameters = parameters,
                  .is_local = symbol->is_let || symbol->home->is_local,
              });
}

const struct ir *const *definition_arguments(struct loader *loader,
                                             const struct ir_definition *definition) {
    uint32_t count = definition->arity - definition->instance_arity;
    const struct ir **arguments = arena_alloc(&loader->spec->arena, count * sizeof *arguments);
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = ir_bound(loader->spec, definition->span,
                                definition->parameters[definition->instance_arity + i]);
    return arguments;
}

static const struct ir *written_body(struct loader *loader, const struct symbol *symbol,
                                     struct ir_definition *definition) {
    const struct ast_unit *unit = symbol->unit;
    if (!unit)
        return mistake(loader, symbol->name.span, "%s is declared RECURSIVE but never defined",
                       symbol->name.text);
    if (!unit->body)
        return unsupported(loader, unit->span, "ASSUME ... PROVE has no value");
    const struct scope *scope = symbol->scope;
    for (uint32_t i = definition->instance_arity; i < definition->arity; i++)
        scope = scope_bind(loader, scope, definition->parameters[i]);
    if (unit->kind != UNIT_FUNCTION)
        return resolve(loader, scope, unit->body);
    const struct ir *body =
        resolve_binding(loader, scope, IR_FUNCTION, unit->span, unit->bounds, unit->body);
    definition->is_function = body->kind == IR_FUNCTION;
    return body;
}

/* What WITH gives for the name, or else the same name outside the instance. */
static const struct ir *substituted_body(struct loader *loader, const struct symbol *symbol,
                                         const struct ir_definition *definition) {
    const struct ast_instance *syntax = symbol->home->syntax;
    struct span span = syntax->module.span;
    const struct ast *given =
        &(struct ast){AST_APPLY, .span = span, .name = {symbol->name.text, span}};
    bool is_written = false;
    for (size_t i = 0; i < syntax->substitutions.count && !is_written; i++) {
        is_written = !strcmp(syntax->substitutions.items[i].name.text, symbol->name.text);
        given = is_written ? syntax->substitutions.items[i].value : given;
    }
    if (!is_written && !scope_find(symbol->home->outer, symbol->name.text))
        return mistake(loader, span, "module %s needs %s: define it here, or add WITH %s <- ...",
                       syntax->module.text, symbol->name.text, symbol->name.text);
    const struct ir *body =
        resolve_argument(loader, symbol->home->outer, given, symbol->name.arity);
    if (!symbol->name.arity || body->kind == IR_UNSUPPORTED)
        return body;
    const struct ir *const *arguments = definition_arguments(loader, definition);
    if (body->kind == IR_OPERATOR)
        return ir_call(loader->spec, body->span, body->definition, arguments);
    return ir_make(loader->spec, (struct ir){IR_CALL_PARAMETER, symbol->name.arity, arguments,
                                             body->span, .binder = body->binder});
}

const struct ir_definition *symbol_definition(struct loader *loader, struct symbol *symbol) {
    if (symbol->definition)
        return symbol->definition;
    struct ir_definition *definition =
        definition_open_like(loader, symbol, symbol->is_let ? 0 : symbol->home->parameter_count);
    symbol->definition = definition;
    const struct ir *body;
    if (symbol->kind == SYMBOL_CONSTANT)
        body = unsupported(loader, symbol->name.span, "the constant %s has no value in %s",
                           symbol->name.text, loader->config->source->path);
    else if (symbol->kind == SYMBOL_SUBSTITUTED)
        body = substituted_body(loader, symbol, definition);
    else
        body = written_body(loader, symbol, definition);
    if (body->summary.height > MAX_HEIGHT)
        body = unsupported(loader, symbol->name.span, "definitions are nested too deeply here");
    definition_close(loader->spec, definition, body);
    return definition;
}
