/* Turns the statements of a module or a LET into a scope of symbols. No body is looked at. */
#include "base/hash.h"
#include "base/spelling.h"
#include "ir/loader.h"
#include "value/set.h"

enum { MAX_MODULE_DEPTH = 200, MAX_ENTRIES = 100000 };

/* A scope that is being extended, statement by statement. */
struct block {
    struct loader *loader;
    const struct scope *scope;
    const struct module *module; /* NULL in a LET */
    struct error *error;
};

static const struct scope *find_link(const struct scope *scope, const char *name) {
    uint64_t hash = hash_string(name);
    while (scope && (scope->hash != hash || strcmp(scope->symbol->name.text, name) != 0))
        scope = scope->outer;
    return scope;
}

struct symbol *scope_find(const struct scope *scope, const char *name) {
    const struct scope *link = find_link(scope, name);
    return link ? link->symbol : NULL;
}

struct symbol *instance_find(const struct instance *instance, const char *name) {
    const struct scope *link = find_link(instance->scope, name);
    while (link && link->is_hidden)
        link = find_link(link->outer, name);
    return link ? link->symbol : NULL;
}

const char *scope_nearest(const struct scope *scope, const char *name) {
    struct spelling spelling = {.written = name};
    for (; scope; scope = scope->outer)
        if (strcmp(scope->symbol->name.text, name) != 0)
            spelling_offer(&spelling, scope->symbol->name.text);
    return spelling.nearest;
}

static struct scope *scope_push(struct loader *loader, const struct scope *outer,
                                struct symbol *symbol, bool is_hidden) {
    struct scope link = {hash_string(symbol->name.text), symbol, is_hidden,
                         outer ? outer->home : &loader->root, outer};
    return arena_copy(&loader->spec->arena, &link, sizeof link);
}

static struct symbol *symbol_new(struct loader *loader, enum symbol_kind kind,
                                 struct ast_name name) {
    struct symbol symbol = {.kind = kind, .name = name, .home = &loader->root};
    return arena_copy(&loader->spec->arena, &symbol, sizeof symbol);
}

const struct scope *scope_alias(struct loader *loader, const struct scope *scope,
                                struct ast_name name, const struct ir *expression) {
    struct symbol *symbol = symbol_new(loader, SYMBOL_EXPRESSION, name);
    symbol->expression = expression;
    return scope_push(loader, scope, symbol, true);
}

const struct scope *scope_bind(struct loader *loader, const struct scope *scope,
                               const struct ir_binder *binder) {
    return scope_alias(loader, scope, (struct ast_name){binder->name, binder->span, binder->arity},
                       ir_bound(loader->spec, binder->span, binder));
}

static struct symbol *declare(struct block *block, enum symbol_kind kind, struct ast_name name,
                              bool is_hidden) {
    struct symbol *symbol = symbol_new(block->loader, kind, name);
    symbol->is_let = !block->module;
    symbol->is_library = block->module && !block->module->is_file;
    symbol->home = block->scope->home;
    symbol->scope = block->scope;
    block->scope = scope_push(block->loader, block->scope, symbol, is_hidden);
    return symbol;
}

static const struct scope *add_primitives(struct loader *loader, const struct scope *scope,
                                          const char *module) {
    for (const struct primitive *at = module_primitives(module); at && at->name; at++) {
        struct ast_name name = {.text = at->name, .arity = at->arity};
        struct symbol *symbol = symbol_new(loader, SYMBOL_PRIMITIVE, name);
        symbol->primitive = at;
        symbol->is_library = true;
        scope = scope_push(loader, scope, symbol, !module);
    }
    return scope;
}

const struct scope *scope_of_language(struct loader *loader) {
    struct spec *spec = loader->spec;
    const struct scope *scope = add_primitives(loader, NULL, NULL);
    const struct ir *truths[] = {ir_literal(spec, (struct span){0}, value_bool(false)),
                                 ir_literal(spec, (struct span){0}, value_bool(true))};
    scope = scope_alias(loader, scope, (struct ast_name){.text = "FALSE"}, truths[0]);
    scope = scope_alias(loader, scope, (struct ast_name){.text = "TRUE"}, truths[1]);
    const struct ir *both = ir_literal(spec, (struct span){0}, set_booleans());
    return scope_alias(loader, scope, (struct ast_name){.text = "BOOLEAN"}, both);
}

static void declare_native(struct block *block, const struct native *native, bool is_hidden) {
    struct ast_name name = {.text = native->name, .arity = strlen(native->signature)};
    struct symbol *symbol = declare(block, SYMBOL_NATIVE, name, is_hidden);
    symbol->native = native;
    symbol->is_library = true;
}

/* Brings in what another module offers. An instance keeps its parameters to itself. */
static void import(struct block *block, const struct scope *from, bool is_instance,
                   bool is_hidden) {
    VECTOR(struct symbol *) offered = {0};
    for (; from; from = from->outer)
        if (!from->is_hidden && !(is_instance && from->symbol->kind == SYMBOL_SUBSTITUTED))
            vector_push(&offered, from->symbol);
    for (size_t i = offered.count; i--;) {
        struct symbol *symbol = offered.items[i];
        const struct scope *known = find_link(block->scope, symbol->name.text);
        if (!known || known->symbol != symbol || known->is_hidden > is_hidden)
            block->scope = scope_push(block->loader, block->scope, symbol, is_hidden);
    }
    vector_free(&offered);
}

static bool check_substitutions(const struct instance *instance, struct error *error) {
    const struct ast_instance *syntax = instance->syntax;
    for (size_t i = 0; i < syntax->substitutions.count; i++) {
        struct ast_name name = syntax->substitutions.items[i].name;
        const struct symbol *symbol = scope_find(instance->scope, name.text);
        if (!symbol || symbol->kind != SYMBOL_SUBSTITUTED)
            return span_fail(error, name.span, "module %s has no constant or variable %s",
                             syntax->module.text, name.text);
    }
    return true;
}

static const struct instance *instantiate(struct block *block, const struct ast_unit *unit) {
    struct loader *loader = block->loader;
    struct arena *arena = &loader->spec->arena;
    const struct instance *home = block->scope->home;
    struct module *module = module_find(loader, unit->instance.module,
                                        block->module && !block->module->is_file, block->error);
    if (!module)
        return NULL;
    struct instance *instance = arena_zalloc(arena, sizeof *instance);
    instance->syntax = &unit->instance;
    instance->prefix = unit->kind == UNIT_INSTANCE
                           ? home->prefix
                           : arena_printf(arena, "%s%s!", home->prefix, unit->name.text);
    instance->is_local = home->is_local || !block->module;
    instance->outer = block->scope;
    instance->parameter_count = home->parameter_count + unit->names.count;
    const struct ir_binder **parameters =
        arena_alloc(arena, instance->parameter_count * sizeof *parameters);
    for (uint32_t i = 0; i < home->parameter_count; i++)
        parameters[i] = home->parameters[i];
    for (size_t i = 0; i < unit->names.count; i++) {
        const struct ir_binder *binder = binder_new(loader->spec, unit->names.items[i]);
        parameters[home->parameter_count + i] = binder;
        instance->outer = scope_bind(loader, instance->outer, binder);
    }
    instance->parameters = parameters;
    instance->scope = scope_enter(loader, instance, module, block->error);
    return instance->scope && check_substitutions(instance, block->error) ? instance : NULL;
}

static bool add_instance(struct block *block, const struct ast_unit *unit) {
    const struct instance *instance = instantiate(block, unit);
    if (!instance)
        return false;
    if (unit->kind == UNIT_INSTANCE) {
        import(block, instance->scope, true, unit->is_local);
        return true;
    }
    struct ast_name name = {unit->name.text, unit->name.span, unit->names.count};
    declare(block, SYMBOL_INSTANCE, name, unit->is_local)->instance = instance;
    return true;
}

static void add_parameter(struct block *block, enum ast_unit_kind kind, struct ast_name name) {
    struct spec *spec = block->loader->spec;
    if (block->scope->home->syntax) {
        declare(block, SYMBOL_SUBSTITUTED, name, false);
    } else if (kind == UNIT_CONSTANTS) {
        declare(block, SYMBOL_CONSTANT, name, false);
    } else {
        declare(block, SYMBOL_EXPRESSION, name, false)->expression =
            ir_variable(spec, name.span, spec->variables.count);
        vector_push(&spec->variables, (struct spec_variable){name.text, name.span});
    }
}

/* As in TLC, a file that is a copy of a library module gets that module's natives. */
static const struct native *native_for(const struct module *module, const struct ast_unit *unit) {
    if (!module || !module->is_file || !module->library || unit->kind != UNIT_OPERATOR)
        return NULL;
    for (size_t i = 0; i < module->library->native_count; i++) {
        const struct native *native = &module->library->natives[i];
        if (native->apply && !strcmp(native->name, unit->name.text) &&
            strlen(native->signature) == unit->names.count)
            return native;
    }
    return NULL;
}

static struct symbol *define(struct block *block, const struct ast_unit *unit) {
    struct ast_name name = {unit->name.text ? unit->name.text : "ASSUME",
                            unit->name.text ? unit->name.span : unit->span, unit->names.count};
    struct symbol *symbol = scope_find(block->scope, name.text);
    if (symbol && symbol->kind == SYMBOL_DEFINITION && !symbol->unit) {
        symbol->name = name;
        symbol->scope = block->scope;
    } else {
        symbol = declare(block, SYMBOL_DEFINITION, name, unit->is_local || !unit->name.text);
    }
    symbol->unit = unit;
    if (unit->kind == UNIT_FUNCTION)
        symbol->scope = block->scope;
    return symbol;
}

static void add_definition(struct block *block, const struct ast_unit *unit) {
    struct loader *loader = block->loader;
    const struct native *native = native_for(block->module, unit);
    if (native) {
        declare_native(block, native, unit->is_local);
        return;
    }
    if (unit->kind == UNIT_THEOREM && !unit->name.text)
        return;
    struct symbol *symbol = define(block, unit);
    if (symbol->is_let || symbol->is_library || symbol->home->syntax || unit->kind == UNIT_THEOREM)
        return;
    if (unit->kind != UNIT_ASSUME)
        vector_push(&loader->written, symbol);
    else if (strncmp(unit->span.source->text + unit->span.start, "AXIOM", 5) != 0)
        vector_push(&loader->assumed, symbol);
}

static bool add_unit(struct block *block, const struct ast_unit *unit) {
    switch (unit->kind) {
    case UNIT_CONSTANTS:
    case UNIT_VARIABLES:
        for (size_t i = 0; i < unit->names.count; i++)
            add_parameter(block, unit->kind, unit->names.items[i]);
        return true;
    case UNIT_RECURSIVE:
        for (size_t i = 0; i < unit->names.count; i++)
            declare(block, SYMBOL_DEFINITION, unit->names.items[i], false);
        return true;
    case UNIT_INSTANCE:
    case UNIT_NAMED_INSTANCE:
        return add_instance(block, unit);
    case UNIT_MODULE:
        module_add(block->loader, unit->module)->enclosing = block->scope;
        return true;
    default:
        add_definition(block, unit);
        return true;
    }
}

static const struct scope *add_units(struct block *block, ast_units units) {
    for (size_t i = 0; i < units.count; i++)
        if (!add_unit(block, &units.items[i]))
            return NULL;
    return block->scope;
}

const struct scope *scope_add_let(struct loader *loader, const struct scope *scope, ast_units units,
                                  struct error *error) {
    return add_units(&(struct block){loader, scope, NULL, error}, units);
}

static const struct scope *enter_afresh(struct loader *loader, struct instance *instance,
                                        const struct module *module, struct error *error) {
    struct scope *base = arena_copy(&loader->spec->arena, loader->language, sizeof *base);
    base->home = instance;
    struct block block = {loader, add_primitives(loader, base, module->name), module, error};
    if (module->enclosing)
        import(&block, module->enclosing, false, true);
    const struct ast_module *syntax = module->syntax;
    for (size_t i = 0; syntax && i < syntax->extends.count; i++) {
        struct module *parent =
            module_find(loader, syntax->extends.items[i], !module->is_file, error);
        const struct scope *scope = parent ? scope_enter(loader, instance, parent, error) : NULL;
        if (!scope)
            return NULL;
        import(&block, scope, false, false);
    }
    for (size_t i = 0; !module->is_file && module->library && i < module->library->native_count;
         i++)
        declare_native(&block, &module->library->natives[i], false);
    return syntax ? add_units(&block, syntax->units) : block.scope;
}

const struct scope *scope_enter(struct loader *loader, struct instance *instance,
                                struct module *module, struct error *error) {
    if (!module->is_file) /* it has no parameters, so one copy serves every instance */
        instance = &loader->root;
    for (const struct entry *entry = instance->entries; entry; entry = entry->next)
        if (entry->module == module)
            return entry->scope;
    if (loader->module_depth == MAX_MODULE_DEPTH || loader->entries.count == MAX_ENTRIES) {
        error_set(error, "%s: too many nested modules and instances, at module %s",
                  loader->spec->path, module->name);
        return NULL;
    }
    loader->module_depth++;
    module->is_open = true;
    struct entry entry = {.module = module, .scope = enter_afresh(loader, instance, module, error)};
    module->is_open = false;
    loader->module_depth--;
    if (!entry.scope)
        return NULL;
    entry.next = instance->entries;
    instance->entries = arena_copy(&loader->spec->arena, &entry, sizeof entry);
    vector_push(&loader->entries, instance->entries);
    return entry.scope;
}
