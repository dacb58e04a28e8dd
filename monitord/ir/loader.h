/* What the files of this stage share while they turn syntax into IR.
 *
 * A module is entered once for each instance of it, which gives a scope of symbols. A definition's
 * body is resolved when it is first mentioned. Resolving never fails: a mistake becomes an
 * IR_UNSUPPORTED node, which refuses whatever can reach it. */
#pragma once

#include "base/table.h"
#include "ir/spec.h"
#include "syntax/cfg.h"

typedef VECTOR(const struct ir *) ir_list;

/* Of an expression with the definitions that it calls. It keeps every pass within the stack. */
enum { MAX_HEIGHT = 3000 };

/* An operator of the language, or of Naturals and Integers. */
struct primitive {
    const char *name;
    enum ir_kind kind;
    uint32_t arity;
};

struct module {
    const char *name;
    const struct ast_module *syntax;      /* NULL for one that is all built in */
    const struct library_module *library; /* with a file too, only its natives count */
    const struct scope *enclosing;        /* for one that is written within another */
    bool is_file;
    bool is_open; /* it is being entered */
};

/* A module's scope within one instance. */
struct entry {
    const struct module *module;
    const struct scope *scope;
    const struct entry *next;
};

/* The root module is the instance with no syntax. */
struct instance {
    const struct ast_instance *syntax;
    const char *prefix;                        /* "I!J!" */
    const struct scope *outer;                 /* where the substitutions are resolved */
    const struct ir_binder *const *parameters; /* those of the enclosing instances, then its own */
    uint32_t parameter_count;
    bool is_local; /* within a LET */
    const struct entry *entries;
    const struct scope *scope; /* of the instantiated module */
};

enum symbol_kind {
    SYMBOL_EXPRESSION, /* a variable, a bound name, or a name that stands for a given expression */
    SYMBOL_PRIMITIVE,
    SYMBOL_NATIVE,
    SYMBOL_CONSTANT,    /* of the root instance */
    SYMBOL_SUBSTITUTED, /* a constant or a variable of any other instance */
    SYMBOL_DEFINITION,
    SYMBOL_INSTANCE,
};

struct symbol {
    enum symbol_kind kind;
    struct ast_name name;
    bool is_let;
    bool is_library;
    const struct instance *home;
    const struct scope *scope;        /* what its body sees */
    struct ir_definition *definition; /* once resolved */
    union {
        const struct ir *expression;
        const struct primitive *primitive;
        const struct native *native;
        const struct ast_unit *unit; /* NULL while only declared RECURSIVE */
        const struct instance *instance;
    };
};

/* The names in sight, innermost first. Scopes never change, and share their tails. */
struct scope {
    uint64_t hash;
    struct symbol *symbol;
    bool is_hidden;              /* LOCAL: those who extend or instantiate do not see it */
    const struct instance *home; /* the instance whose text this scope belongs to */
    const struct scope *outer;
};

/* What the .cfg puts in the place of a symbol. */
struct override {
    const void *identity; /* the same in every instance */
    const struct symbol *symbol;
    const struct cfg_constant *entry;
    const struct source *only_in, *not_in; /* where it is mentioned; NULL for no condition */
    bool is_qualified;                     /* the .cfg names I!Op */
    struct ir_definition *definition;
};

struct loader {
    struct spec *spec;
    const struct host *host;
    const struct library *library;
    VECTOR(const char *) folders;
    VECTOR(struct module *) modules;
    VECTOR(const struct entry *) entries;
    const struct source *root_source;
    const struct cfg *config;
    VECTOR(struct override) overrides;

    struct instance root;
    const struct scope *language;    /* the primitives that need no module */
    VECTOR(struct symbol *) written; /* the root instance's definitions in files, in order */
    VECTOR(struct symbol *) assumed;
    const struct ir *first_mistake;
    struct table words; /* long strings, so that equal ones in the text are one word */
    bool is_partial;    /* some library module lacks definitions */
    unsigned module_depth, depth;

    /* While a definition is open, a call of it has a provisional summary. */
    unsigned open_count;
    bool met_open;
    VECTOR(struct ir *) fresh_nodes;
    VECTOR(struct ir_definition *) fresh_definitions;
};

/* build.c */

/* Copies the node and its operand array, and works out its summary. */
const struct ir *ir_make(struct spec *spec, struct ir node);
const struct ir *ir_let(struct spec *spec, struct span span, const struct ir_definition *definition,
                        const struct ir *body);
struct ir_binder *binder_new(struct spec *spec, struct ast_name name);
/* Between these two, the definition may be called but has no body. */
struct ir_definition *definition_open(struct spec *spec, struct ir_definition head);
void definition_close(struct spec *spec, struct ir_definition *definition, const struct ir *body);

/* modules.c */

/* Reads a file, and adds it to the fingerprint. */
enum host_read loader_read(struct loader *loader, const char *path, const struct source **source,
                           struct error *error);
struct module *module_add(struct loader *loader, const struct ast_module *syntax);
/* What the library's own text names is never a file. */
struct module *module_find(struct loader *loader, struct ast_name name, bool for_library,
                           struct error *error);
/* The module's primitives, ending with one that has no name; NULL names the language itself. */
const struct primitive *module_primitives(const char *name);

/* scope.c */

struct symbol *scope_find(const struct scope *scope, const char *name);
/* Among what an instance offers to I!name. */
struct symbol *instance_find(const struct instance *instance, const char *name);
const char *scope_nearest(const struct scope *scope, const char *name);
const struct scope *scope_alias(struct loader *loader, const struct scope *scope,
                                struct ast_name name, const struct ir *expression);
const struct scope *scope_bind(struct loader *loader, const struct scope *scope,
                               const struct ir_binder *binder);
const struct scope *scope_of_language(struct loader *loader);
/* These return NULL if a module cannot be loaded. */
const struct scope *scope_enter(struct loader *loader, struct instance *instance,
                                struct module *module, struct error *error);
const struct scope *scope_add_let(struct loader *loader, const struct scope *scope, ast_units units,
                                  struct error *error);

/* expression.c */

const struct ir *resolve(struct loader *loader, const struct scope *scope,
                         const struct ast *syntax);
/* Legal TLA+ that cannot be evaluated. */
const struct ir *unsupported(struct loader *loader, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* What is not legal. */
const struct ir *mistake(struct loader *loader, struct span span, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* binding.c */

const struct ir *resolve_binding(struct loader *loader, const struct scope *scope,
                                 enum ir_kind kind, struct span span, ast_bounds bounds,
                                 const struct ast *body);

/* names.c */

/* An argument that a qualifier such as I(x)! gives to its instance. */
struct given {
    const struct ir_binder *parameter;
    const struct ir *argument;
    const struct given *next;
};

/* With neither a symbol nor a refusal, the name selects a part of a definition. */
struct reference {
    struct symbol *symbol;
    const struct given *given;
    bool is_qualified;
    const struct ir *refusal;
};

struct reference find_reference(struct loader *loader, const struct scope *scope,
                                const struct ast *syntax);
const struct ir *unknown_name(struct loader *loader, const struct scope *scope,
                              struct ast_name name);
const struct ir *resolve_name(struct loader *loader, const struct scope *scope,
                              const struct ast *syntax);
/* Resolves an argument for a parameter of this arity. */
const struct ir *resolve_argument(struct loader *loader, const struct scope *scope,
                                  const struct ast *syntax, uint32_t arity);
/* Applies a symbol to as many arguments as it takes. */
const struct ir *apply_symbol(struct loader *loader, struct symbol *symbol, bool is_qualified,
                              struct span span, const struct ir *const *arguments);
/* The symbol that "Op" or "I!Op" names in the root module, or NULL. */
struct symbol *find_path(struct loader *loader, const char *path);

/* definitions.c */

uint32_t symbol_parameter_arity(const struct symbol *symbol, size_t index);
/* Opens a definition with the symbol's name and parameters, after `leading` of its instance's. */
struct ir_definition *definition_open_like(struct loader *loader, const struct symbol *symbol,
                                           uint32_t leading);
/* Each parameter after those of the instance, as an expression. */
const struct ir *const *definition_arguments(struct loader *loader,
                                             const struct ir_definition *definition);
/* For a SYMBOL_DEFINITION, SYMBOL_SUBSTITUTED or SYMBOL_CONSTANT, whatever the .cfg says. */
const struct ir_definition *symbol_definition(struct loader *loader, struct symbol *symbol);

/* subexpression.c */

const struct ir *resolve_subexpression(struct loader *loader, const struct scope *scope,
                                       const struct ast *syntax);

/* overrides.c */

bool overrides_collect(struct loader *loader, struct error *error);
/* What the .cfg puts for the symbol where this source mentions it, or NULL. */
const struct ir_definition *override_find(struct loader *loader, const struct symbol *symbol,
                                          const struct source *source, bool is_qualified);

/* formulas.c */

/* Fills in the specification's formulas from the .cfg. */
bool formulas_bind(struct loader *loader, struct error *error);
/* False, with an error, if something unsupported can be reached. */
bool check_supported(const struct ir_summary *summary, struct error *error);
