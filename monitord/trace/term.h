/* The expressions of LOG statements. They are written as TLA+, but speak of a record of the file,
 * not of the model: a name is one of the record's fields. */
#pragma once

#include "base/vector.h"
#include "event/datum.h"
#include "syntax/ast.h"

struct term;

/* What a term is evaluated on. */
struct subject {
    const struct datum *record; /* a plain document */
    const struct datum *prefix; /* an array of words */
    struct arena *arena;        /* for results */
};

/* Terms, and the paths in them, such as event.from. A zeroed struct has none. */
struct terms {
    struct arena arena;
    VECTOR(struct term *) paths;
};

void terms_free(struct terms *terms);

/* The term borrows from the tree. */
struct term *term_compile(struct terms *terms, const struct ast *ast, struct error *error);

/* Gives a plain document, in which #any stands for whatever the record lacks. */
bool term_evaluate(struct term *term, const struct subject *subject, struct datum *result,
                   struct error *error);

static inline bool term_result_is_missing(const struct datum *result) {
    return result->kind == DATUM_ANY && !result->count;
}

/* As a condition, a field holds if it is there and is neither null nor false. */
bool term_result_holds(const struct datum *result);

/* An array with a warning for each path that was looked for and never found. */
struct datum terms_unused_paths(const struct terms *terms, struct arena *arena);
