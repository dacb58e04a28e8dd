/* A specification: a root module with all that it extends and instantiates, bound to its .cfg. It
 * owns all its IR, and belongs to one thread. */
#pragma once

#include "base/vector.h"
#include "ir/library.h"
#include "syntax/ast.h"

struct spec_files {
    const char *spec;
    const char *config; /* NULL: Spec.cfg beside the specification */
    const char *const *include_folders;
    size_t include_count;
};

struct spec_variable {
    const char *name;
    struct span span;
};

/* A formula, or a part of one, under the name that the .cfg gives. */
struct spec_formula {
    const char *name;
    const struct ir *formula;
};

typedef VECTOR(struct spec_formula) spec_formulas;

/* Users only read it. None of its formulas, but for the assumptions, can reach IR_UNSUPPORTED. */
struct spec {
    const char *name;
    const char *path;
    uint64_t fingerprint; /* of the text of every file read */
    VECTOR(const struct source *) sources;
    VECTOR(struct spec_variable) variables;

    /* Both NULL if the .cfg names no behaviour. `next` is as written, most often a call. */
    const struct ir *init, *next;
    const struct ir *subscript; /* the v of [][Next]_v; NULL with INIT and NEXT */
    spec_formulas fairness;     /* the other temporal conjuncts of the SPECIFICATION */

    spec_formulas invariants;
    /* Each PROPERTY, split at its conjunctions, through definitions and \A. */
    spec_formulas initial_properties;  /* state formulas, which hold at first */
    spec_formulas state_properties;    /* the P of []P */
    spec_formulas action_properties;   /* the [A]_v of [][A]_v */
    spec_formulas temporal_properties; /* the rest; a PROPERTY with no other part is one call */

    spec_formulas assumptions; /* ASSUME, of the root and what it extends; the name may be NULL */
    spec_formulas constraints, action_constraints, postconditions;
    const struct ir *view, *symmetry, *alias; /* or NULL */
    bool check_deadlock;

    struct arena arena;     /* others may allocate here what must live as long as the IR */
    VECTOR(value) literals; /* they include every model value of the .cfg */
    struct loader *loader;
};

/* The host and the library outlive the specification. */
struct spec *spec_load(const struct spec_files *files, const struct library *library,
                       const struct host *host, struct error *error);
void spec_free(struct spec *spec);

/* Whether the root module's scope has a definition or a constant of this name: "Op", "I!Op". */
bool spec_defines(struct spec *spec, const char *name);
/* That definition. NULL, with an error that has no position, if there is none (it suggests the
 * nearest name) or if it can reach something unsupported. */
const struct ir_definition *spec_definition(struct spec *spec, const char *name,
                                            struct error *error);
/* Gives each name that spec_defines, but for those of the library and of instances. */
void spec_each_name(struct spec *spec, void (*take)(void *context, const char *name),
                    void *context);

/* Resolves an expression in the root module's scope, with these binders in sight by their names.
 * The syntax tree must live as long as the specification. */
const struct ir *spec_resolve(struct spec *spec, const struct ast *expression,
                              const struct ir_binder *const *parameters, size_t count,
                              struct error *error);
