/* Finds and parses modules: among those built in, beside the specification, and in the -I folders.
 */
#include "base/hash.h"
#include "base/spelling.h"
#include "ir/loader.h"
#include "syntax/parse.h"

static const struct primitive language[] = {
    {"/\\", IR_AND, 2},
    {"\\/", IR_OR, 2},
    {"~", IR_NOT, 1},
    {"=>", IR_IMPLIES, 2},
    {"<=>", IR_EQUIVALENT, 2},
    {"=", IR_EQUAL, 2},
    {"/=", IR_NOT_EQUAL, 2},
    {"\\in", IR_IN, 2},
    {"\\notin", IR_NOT_IN, 2},
    {"\\subseteq", IR_SUBSETEQ, 2},
    {"\\cup", IR_UNION, 2},
    {"\\cap", IR_INTERSECTION, 2},
    {"\\", IR_DIFFERENCE, 2},
    {"SUBSET", IR_POWER_SET, 1},
    {"UNION", IR_BIG_UNION, 1},
    {"\\X", IR_PRODUCT, 2},
    {"STRING", IR_STRING_SET, 0},
    {"DOMAIN", IR_DOMAIN, 1},
    {"'", IR_PRIME, 1},
    {"UNCHANGED", IR_UNCHANGED, 1},
    {"ENABLED", IR_ENABLED, 1},
    {"\\cdot", IR_COMPOSE, 2},
    {"[]", IR_ALWAYS, 1},
    {"<>", IR_EVENTUALLY, 1},
    {"~>", IR_LEADS_TO, 2},
    {"-+->", IR_WHILE_PLUS, 2},
    {0},
};

/* Reals has all of these, Integers those from "Int" on, and Naturals those from "Nat" on. */
enum { INTEGERS_AT = 3, NATURALS_AT = 5 };
static const struct primitive numbers[] = {
    {"Real", IR_UNSUPPORTED, 0},
    {"Infinity", IR_UNSUPPORTED, 0},
    {"/", IR_UNSUPPORTED, 2},
    [INTEGERS_AT] = {"Int", IR_INT, 0},
    {"-.", IR_NEGATE, 1},
    [NATURALS_AT] = {"Nat", IR_NAT, 0},
    {"+", IR_ADD, 2},
    {"-", IR_SUBTRACT, 2},
    {"*", IR_MULTIPLY, 2},
    {"\\div", IR_DIVIDE, 2},
    {"%", IR_MODULO, 2},
    {"^", IR_POWER, 2},
    {"<", IR_LESS, 2},
    {"<=", IR_LESS_EQUAL, 2},
    {">", IR_GREATER, 2},
    {">=", IR_GREATER_EQUAL, 2},
    {"..", IR_RANGE, 2},
    {0},
};

const struct primitive *module_primitives(const char *name) {
    if (!name)
        return language;
    if (!strcmp(name, "Naturals"))
        return numbers + NATURALS_AT;
    if (!strcmp(name, "Integers"))
        return numbers + INTEGERS_AT;
    return strcmp(name, "Reals") ? NULL : numbers;
}

enum host_read loader_read(struct loader *loader, const char *path, const struct source **source,
                           struct error *error) {
    struct spec *spec = loader->spec;
    enum host_read result = source_read(&spec->arena, loader->host, path, source, error);
    if (result != HOST_READ_OK)
        return result;
    spec->fingerprint =
        hash_pair(spec->fingerprint, hash_bytes((*source)->text, (*source)->length));
    vector_push(&spec->sources, *source);
    return result;
}

static struct module *module_new(struct loader *loader, struct module module) {
    struct module *made = arena_copy(&loader->spec->arena, &module, sizeof module);
    vector_push(&loader->modules, made);
    return made;
}

struct module *module_add(struct loader *loader, const struct ast_module *syntax) {
    return module_new(
        loader, (struct module){.name = syntax->name.text, .syntax = syntax, .is_file = true});
}

static const struct library_module *library_find(const struct library *library, const char *name) {
    for (size_t i = 0; i < library->count; i++)
        if (!strcmp(library->modules[i]->name, name))
            return library->modules[i];
    return NULL;
}

/* A copy of one of these beside a specification has only the definitions that TLC replaces. */
static bool is_standard(const char *name) {
    static const char *const standard[] = {"Sequences", "FiniteSets", "TLC",  "TLCExt",
                                           "Json",      "IOUtils",    "TLAPS"};
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (!strcmp(standard[i], name))
            return true;
    return false;
}

/* A library module yields to a file beside the specification, one that we have only in part to a
 * file in any folder, and a standard one to none. */
static enum host_read read_module(struct loader *loader, const struct module *module,
                                  const struct source **source, struct error *error) {
    if (source_has_module(loader->root_source, module->name)) {
        *source = loader->root_source;
        return HOST_READ_OK;
    }
    size_t count = loader->folders.count;
    if (module->library && is_standard(module->name))
        count = 0;
    else if (module->library && !(module->library->is_partial && module->library->text))
        count = 1;
    for (size_t i = 0; i < count; i++) {
        const char *path =
            arena_printf(&loader->spec->arena, "%s%s.tla", loader->folders.items[i], module->name);
        enum host_read result = loader_read(loader, path, source, error);
        if (result != HOST_READ_ABSENT)
            return result;
    }
    return HOST_READ_ABSENT;
}

static void report_absent(struct loader *loader, struct ast_name name, struct error *error) {
    struct spelling spelling = {.written = name.text};
    spelling_offer(&spelling, "Naturals");
    spelling_offer(&spelling, "Integers");
    for (size_t i = 0; i < loader->library->count; i++)
        spelling_offer(&spelling, loader->library->modules[i]->name);
    if (spelling.nearest)
        span_error(error, name.span, "cannot find module %s; did you mean %s?", name.text,
                   spelling.nearest);
    else
        span_error(error, name.span,
                   "cannot find module %s: it is not built in, and %s.tla is neither beside the "
                   "specification nor in a folder given with -I",
                   name.text, name.text);
}

static struct module *find_loaded(struct loader *loader, const char *name, bool is_file) {
    for (size_t i = loader->modules.count; i--;) {
        struct module *module = loader->modules.items[i];
        if (module->is_file == is_file && !strcmp(module->name, name))
            return module;
    }
    return NULL;
}

static struct module *load_built_in(struct loader *loader, struct module module,
                                    struct error *error) {
    struct arena *arena = &loader->spec->arena;
    struct module *loaded = find_loaded(loader, module.name, false);
    if (loaded)
        return loaded;
    const char *text = module.library ? module.library->text : NULL;
    if (text) {
        const char *path = arena_printf(arena, "(built in) %s.tla", module.name);
        const struct source *source = source_decode(arena, path, text, strlen(text), error);
        module.syntax = source ? parse_module(arena, source, error) : NULL;
        if (!module.syntax)
            return NULL;
    }
    loader->is_partial |= module.library && module.library->is_partial;
    return module_new(loader, module);
}

static struct module *load(struct loader *loader, struct ast_name name, bool for_library,
                           struct error *error) {
    struct module module = {.name = name.text, .library = library_find(loader->library, name.text)};
    if (module_primitives(name.text) || (for_library && module.library))
        return load_built_in(loader, module, error);
    struct module *loaded = find_loaded(loader, name.text, true);
    if (loaded)
        return loaded;
    const struct source *source;
    enum host_read result = read_module(loader, &module, &source, error);
    if (result == HOST_READ_ABSENT && module.library)
        return load_built_in(loader, module, error);
    if (result == HOST_READ_ABSENT)
        report_absent(loader, name, error);
    if (result != HOST_READ_OK)
        return NULL;
    module.is_file = true;
    module.syntax = source == loader->root_source
                        ? parse_named_module(&loader->spec->arena, source, name.text, error)
                        : parse_module(&loader->spec->arena, source, error);
    return module.syntax ? module_new(loader, module) : NULL;
}

struct module *module_find(struct loader *loader, struct ast_name name, bool for_library,
                           struct error *error) {
    struct module *module = load(loader, name, for_library, error);
    if (module && module->is_open) {
        span_error(error, name.span, "module %s depends on itself", name.text);
        return NULL;
    }
    return module;
}
