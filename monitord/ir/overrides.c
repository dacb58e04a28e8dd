/* Applies the CONSTANTS of a .cfg. What is replaced becomes a definition of the same name, whose
 * body is the given value or a call of the replacement.
 *
 * As in TLC, a definition is replaced in every instance of its module, but `Op <- New` leaves I!Op
 * itself alone: that is how New reaches the original. */
#include "ir/loader.h"

static const void *identity_of(const struct symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_PRIMITIVE:
        return symbol->primitive;
    case SYMBOL_NATIVE:
        return symbol->native;
    case SYMBOL_DEFINITION:
        return symbol->unit && !symbol->is_let ? (const void *)symbol->unit : symbol;
    default:
        return symbol;
    }
}

static const struct entry *find_entry(struct loader *loader, const char *module) {
    VECTOR_EACH(entry, &loader->entries)
        if (!strcmp((*entry)->module->name, module))
            return *entry;
    return NULL;
}

static bool report(const struct ir *refusal, struct error *error) {
    return check_supported(&refusal->summary, error);
}

static bool check_replacement(struct loader *loader, const struct override *override,
                              struct error *error) {
    const struct cfg_constant *entry = override->entry;
    const struct symbol *old = override->symbol;
    if (old->kind == SYMBOL_EXPRESSION || old->kind == SYMBOL_INSTANCE)
        return span_fail(error, entry->name.span, "%s is neither a constant nor a definition",
                         entry->name.text);
    if (entry->value)
        return !entry->args.count || entry->args.count == old->name.arity ||
               span_fail(error, entry->name.span, "%s takes %u arguments, not %zu",
                         entry->name.text, old->name.arity, entry->args.count);
    const struct symbol *replacement = find_path(loader, entry->replacement.text);
    if (!replacement)
        return report(unknown_name(loader, loader->root.scope, entry->replacement), error);
    bool fits = replacement->name.arity == old->name.arity && !replacement->home->parameter_count;
    for (uint32_t i = 0; fits && i < old->name.arity; i++)
        fits = symbol_parameter_arity(replacement, i) == symbol_parameter_arity(old, i);
    return fits || span_fail(error, entry->replacement.span,
                             "%s cannot replace %s: they take different arguments",
                             entry->replacement.text, entry->name.text);
}

static bool collect(struct loader *loader, const struct cfg_constant *entry, struct error *error) {
    struct override override = {.entry = entry, .is_qualified = strchr(entry->name.text, '!')};
    const struct scope *scope = loader->root.scope;
    if (entry->module.text) {
        const struct entry *entered = find_entry(loader, entry->module.text);
        if (!entered)
            return span_fail(error, entry->module.span, "the specification uses no module %s",
                             entry->module.text);
        scope = entered->scope;
        override.symbol = scope_find(scope, entry->name.text);
        if (override.symbol && override.symbol->is_library && entered->module->is_file)
            override.only_in = entered->module->syntax->name.span.source;
    } else {
        override.symbol = find_path(loader, entry->name.text);
        /* An unnamed INSTANCE gave the root a copy, which its own module does not see. */
        if (override.symbol && override.symbol->home->syntax && !entry->value)
            override.not_in = override.symbol->name.span.source;
    }
    if (!override.symbol) /* TLC lets a .cfg declare model values that the modules never name */
        return entry->value || report(unknown_name(loader, scope, entry->name), error);
    override.identity = identity_of(override.symbol);
    vector_push(&loader->overrides, override);
    return check_replacement(loader, &override, error);
}

static const struct ir *config_value(struct loader *loader, const struct ast *syntax) {
    struct spec *spec = loader->spec;
    if (syntax->kind == AST_APPLY && strcmp(syntax->name.text, "TRUE") != 0 &&
        strcmp(syntax->name.text, "FALSE") != 0)
        return ir_literal(spec, syntax->span,
                          value_model(syntax->name.text, strlen(syntax->name.text)));
    if (syntax->kind != AST_SET)
        return resolve(loader, loader->language, syntax);
    ir_list elements = {0};
    for (size_t i = 0; i < syntax->args.count; i++)
        vector_push(&elements, config_value(loader, syntax->args.items[i]));
    const struct ir *set = ir_node(spec, IR_SET, syntax->span, elements.items, elements.count);
    vector_free(&elements);
    return set;
}

bool overrides_collect(struct loader *loader, struct error *error) {
    for (size_t i = 0; i < loader->config->constants.count; i++) {
        const struct cfg_constant *entry = &loader->config->constants.items[i];
        if (entry->value) /* its model values join the literals, even if nothing mentions it */
            config_value(loader, entry->value);
        if (!collect(loader, entry, error))
            return false;
    }
    return true;
}

/* Entries such as `Op(1, a) = 2` are the arms of one CASE. */
static const struct ir *tabulated_body(struct loader *loader, const struct override *first,
                                       const struct ir *const *arguments) {
    struct spec *spec = loader->spec;
    ir_list arms = {0};
    VECTOR_EACH(override, &loader->overrides) {
        const struct cfg_constant *entry = override->entry;
        if (override->identity != first->identity || !entry->args.count)
            continue;
        const struct ir *guard = ir_node(spec, IR_AND, entry->name.span, NULL, 0);
        for (size_t i = 0; i < entry->args.count; i++) {
            const struct ir *given = config_value(loader, entry->args.items[i]);
            guard = ir_binary(spec, IR_AND, entry->name.span, guard,
                              ir_binary(spec, IR_EQUAL, given->span, arguments[i], given));
        }
        vector_push(&arms, guard);
        vector_push(&arms, config_value(loader, entry->value));
    }
    const struct ir *body = ir_node(spec, IR_CASE, first->entry->name.span, arms.items, arms.count);
    vector_free(&arms);
    return body;
}

static const struct ir *override_body(struct loader *loader, const struct override *override) {
    const struct cfg_constant *entry = override->entry;
    const struct ir *const *arguments = definition_arguments(loader, override->definition);
    if (entry->args.count)
        return tabulated_body(loader, override, arguments);
    if (entry->value)
        return config_value(loader, entry->value);
    const char *name = entry->replacement.text;
    return apply_symbol(loader, find_path(loader, name), strchr(name, '!'), entry->replacement.span,
                        arguments);
}

static bool applies(const struct override *override, const struct symbol *symbol,
                    const struct source *source, bool is_qualified) {
    if (override->is_qualified)
        return override->symbol == symbol && is_qualified;
    if (is_qualified && !override->entry->value)
        return false;
    return (!override->only_in || source == override->only_in) &&
           (!override->not_in || source != override->not_in);
}

const struct ir_definition *override_find(struct loader *loader, const struct symbol *symbol,
                                          const struct source *source, bool is_qualified) {
    const void *identity = identity_of(symbol);
    for (size_t i = loader->overrides.count; i--;) {
        struct override *override = &loader->overrides.items[i];
        if (override->identity != identity || !applies(override, symbol, source, is_qualified))
            continue;
        if (!override->definition) {
            struct ir_definition *definition = definition_open_like(loader, override->symbol, 0);
            definition->name = override->entry->name.text;
            definition->is_local = false;
            if (!definition->span.source)
                definition->span = override->entry->name.span;
            override->definition = definition;
            definition_close(loader->spec, definition, override_body(loader, override));
        }
        return override->definition;
    }
    return NULL;
}
