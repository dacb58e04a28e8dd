/* Loads a specification, and answers questions about the root module's names. */
#include "ir/loader.h"
#include "syntax/parse.h"

static void add_folders(struct loader *loader, const struct spec_files *files) {
    struct arena *arena = &loader->spec->arena;
    const char *slash = strrchr(files->spec, '/');
    vector_push(&loader->folders,
                arena_strndup(arena, files->spec, slash ? (size_t)(slash + 1 - files->spec) : 0));
    for (size_t i = 0; i < files->include_count; i++)
        vector_push(&loader->folders, arena_printf(arena, "%s/", files->include_folders[i]));
}

static bool enter_root(struct loader *loader, struct error *error) {
    struct spec *spec = loader->spec;
    const struct source *source;
    if (loader_read(loader, spec->path, &source, error) != HOST_READ_OK)
        return false;
    const struct ast_module *syntax = parse_module(&spec->arena, source, error);
    if (!syntax)
        return false;
    spec->name = syntax->name.text;
    loader->root_source = source;
    loader->root.prefix = "";
    loader->language = scope_of_language(loader);
    loader->root.scope = scope_enter(loader, &loader->root, module_add(loader, syntax), error);
    return loader->root.scope;
}

static void warn_of_experiments(const struct loader *loader) {
    const struct host *host = loader->host;
    for (size_t i = 0; host->print && i < loader->config->experimental.count; i++) {
        struct ast_name keyword = loader->config->experimental.items[i];
        struct text line = {0};
        span_print_place(&line, keyword.span);
        text_printf(&line, ": warning: %s is ignored", keyword.text);
        host->print(host->context, text_string(&line));
        text_free(&line);
    }
}

static bool read_config(struct loader *loader, const char *path, struct error *error) {
    struct spec *spec = loader->spec;
    if (!path)
        path = source_path_beside(&spec->arena, spec->path, ".cfg");
    const struct source *source;
    if (loader_read(loader, path, &source, error) != HOST_READ_OK)
        return false;
    loader->config = parse_cfg(&spec->arena, source, error);
    if (loader->config)
        warn_of_experiments(loader);
    return loader->config;
}

/* Going in order keeps the resolver shallow, and finds the mistakes in what nothing reaches. */
static bool resolve_written(struct loader *loader, struct error *error) {
    for (size_t i = 0; i < loader->written.count; i++)
        symbol_definition(loader, loader->written.items[i]);
    return loader->is_partial || !loader->first_mistake ||
           check_supported(&loader->first_mistake->summary, error);
}

struct spec *spec_load(const struct spec_files *files, const struct library *library,
                       const struct host *host, struct error *error) {
    struct spec *spec = must_zalloc(sizeof *spec);
    struct loader *loader = must_zalloc(sizeof *loader);
    *loader = (struct loader){.spec = spec, .host = host, .library = library};
    spec->loader = loader;
    spec->path = arena_strdup(&spec->arena, files->spec);
    add_folders(loader, files);
    struct nursery_mark mark = nursery_mark();
    bool is_loaded = enter_root(loader, error) && read_config(loader, files->config, error) &&
                     overrides_collect(loader, error) && resolve_written(loader, error) &&
                     formulas_bind(loader, error);
    nursery_rewind(mark);
    if (is_loaded)
        return spec;
    spec_free(spec);
    return NULL;
}

static void loader_free(struct loader *loader) {
    vector_free(&loader->folders);
    vector_free(&loader->modules);
    vector_free(&loader->entries);
    vector_free(&loader->overrides);
    vector_free(&loader->written);
    vector_free(&loader->assumed);
    vector_free(&loader->fresh_nodes);
    vector_free(&loader->fresh_definitions);
    table_free(&loader->words);
    free(loader);
}

void spec_free(struct spec *spec) {
    if (!spec)
        return;
    spec_formulas *lists[] = {
        &spec->fairness,         &spec->invariants,        &spec->initial_properties,
        &spec->state_properties, &spec->action_properties, &spec->temporal_properties,
        &spec->assumptions,      &spec->constraints,       &spec->action_constraints,
        &spec->postconditions,
    };
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        vector_free(lists[i]);
    VECTOR_EACH(literal, &spec->literals)
        value_release(*literal);
    vector_free(&spec->literals);
    vector_free(&spec->variables);
    vector_free(&spec->sources);
    loader_free(spec->loader);
    arena_free(&spec->arena);
    free(spec);
}

static bool is_defined(const struct symbol *symbol) {
    return symbol && (symbol->kind == SYMBOL_DEFINITION || symbol->kind == SYMBOL_CONSTANT);
}

bool spec_defines(struct spec *spec, const char *name) {
    return is_defined(find_path(spec->loader, name));
}

const struct ir_definition *spec_definition(struct spec *spec, const char *name,
                                            struct error *error) {
    struct loader *loader = spec->loader;
    struct symbol *symbol = find_path(loader, name);
    if (!is_defined(symbol)) {
        const char *nearest = scope_nearest(loader->root.scope, name);
        error_set(error, "module %s has no definition %s", spec->name, name);
        if (nearest)
            error_append(error, "; did you mean %s?", nearest);
        return NULL;
    }
    const struct ir_definition *definition =
        override_find(loader, symbol, loader->config->source, strchr(name, '!'));
    if (!definition)
        definition = symbol_definition(loader, symbol);
    return check_supported(&definition->summary, error) ? definition : NULL;
}

void spec_each_name(struct spec *spec, void (*take)(void *context, const char *name),
                    void *context) {
    for (const struct scope *scope = spec->loader->root.scope; scope; scope = scope->outer) {
        const struct symbol *symbol = scope->symbol;
        bool is_unnamed =
            symbol->kind == SYMBOL_DEFINITION && symbol->unit && !symbol->unit->name.text;
        if (is_defined(symbol) && !symbol->is_library && !is_unnamed)
            take(context, symbol->name.text);
    }
}

const struct ir *spec_resolve(struct spec *spec, const struct ast *expression,
                              const struct ir_binder *const *parameters, size_t count,
                              struct error *error) {
    const struct scope *scope = spec->loader->root.scope;
    for (size_t i = 0; i < count; i++)
        scope = scope_bind(spec->loader, scope, parameters[i]);
    const struct ir *node = resolve(spec->loader, scope, expression);
    return check_supported(&node->summary, error) ? node : NULL;
}
